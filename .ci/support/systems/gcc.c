/* A gcc.exe for Wine. It hands its arguments to gcc.sh, which runs Debian's MinGW on Linux. Wine can
   start a Linux program but cannot wait for it, so the results come back in files. */

#include <stdio.h>
#include <windows.h>

int main(int count, char **words)
{
    static char line[32768];
    char results[64], name[80];
    const char *arguments = GetCommandLineA();
    STARTUPINFOA start = {.cb = sizeof start};
    PROCESS_INFORMATION started;
    FILE *file;
    int status = 1, byte;
    (void)count, (void)words;

    arguments = *arguments == '"' ? strchr(arguments + 1, '"') + 1 : strchr(arguments, ' ');
    snprintf(results, sizeof results, "gcc-%lu", GetCurrentProcessId());
    snprintf(line, sizeof line, "sh \"%s\" %s %s", getenv("GCC_SCRIPT"), results, arguments);
    if (!CreateProcessA("Z:\\bin\\sh", line, NULL, NULL, FALSE, 0, NULL, NULL, &start, &started))
        return 127;
    snprintf(name, sizeof name, "C:\\%s.done", results);
    while (!(file = fopen(name, "rb")))
        Sleep(10);
    if (fscanf(file, "%d\n", &status) == 1)
        while ((byte = getc(file)) != EOF)
            putchar(byte);
    fclose(file);
    remove(name);
    return status;
}
