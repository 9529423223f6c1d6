#include <stdint.h>
void aan_idct(float scaled[64], int *samples, int stride);

void idct(int16_t block[64])
{
    static const float s[8] = {1, 1.3870398f, 1.3065630f, 1.1758756f, 1, 0.7856950f, 0.5411961f, 0.2758994f};
    float scaled[64];
    int samples[64];
    for (int i = 0; i < 64; i++) scaled[i] = block[i] * s[i / 8] * s[i % 8] / 8;
    aan_idct(scaled, samples, 8);
    for (int i = 0; i < 64; i++) block[i] = (int16_t)samples[i];
}
