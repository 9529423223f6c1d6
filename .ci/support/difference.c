/* Prints the peak difference, the sum of squared differences and the PSNR of two files of bytes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    static unsigned char a[1 << 16], b[sizeof a];
    FILE *first, *second;
    if (argc != 3 || !(first = fopen(argv[1], "rb")) || !(second = fopen(argv[2], "rb"))) {
        fputs("usage: difference FILE FILE\n", stderr);
        return 2;
    }

    long long total = 0, squares = 0;
    int peak = 0;
    size_t length;
    do {
        length = fread(a, 1, sizeof a, first);
        total += (long long)length;
        if (fread(b, 1, sizeof b, second) != length || total == 0) {
            fputs("the files are empty or differ in length\n", stderr);
            return 2;
        }
        for (size_t i = 0; i < length; i++) {
            int difference = abs(a[i] - b[i]);
            peak = difference > peak ? difference : peak;
            squares += difference * difference;
        }
    } while (length > 0);

    printf("%d %lld %.2f\n", peak, squares, 10 * log10(255.0 * 255 * total / squares));
    return 0;
}
