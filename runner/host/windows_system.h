/* What the host needs of Windows. The relay starts its own program again as the worker. */

#include <signal.h>
#include <stdlib.h>
#include <windows.h>

enum { FOR_EVER = -1 };

/* Tells the worker the handles that it has inherited. */
#define HANDLES_VARIABLE "IDCT_HOST_HANDLES"
/* The status with which Microsoft's own abort() ends a process. */
#define ABORTED 0xC0000409

static HANDLE link_in, link_out, doorbells[2], worker;

static HANDLE doorbell(uint32_t *word)
{
    return doorbells[word == &exchange->asked];
}

static void await_change(uint32_t *word, uint32_t value, long milliseconds)
{
    if (PEEK(*word) == value)
        WaitForSingleObject(doorbell(word), (DWORD)milliseconds);
}

static void announce(uint32_t *word)
{
    SetEvent(doorbell(word));
}

static uint64_t nanoseconds_now(void)
{
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return (uint64_t)((double)ticks.QuadPart * 1e9 / (double)frequency.QuadPart);
}

enum access { NO_ACCESS = PAGE_NOACCESS, READING = PAGE_READONLY, WRITING = PAGE_READWRITE };

static unsigned char *allocate_pages_at(void *wanted_address, size_t bytes)
{
    unsigned char *memory = VirtualAlloc(wanted_address, bytes, MEM_RESERVE | MEM_COMMIT, WRITING);
    if (!memory)
        give_up("the host cannot get memory");
    return memory;
}

static void protect_pages(unsigned char *start, size_t bytes, enum access access)
{
    DWORD before;
    VirtualProtect(start, bytes, access, &before);
}

static void *open_library(const char *path)
{
    wchar_t given[4096], full[4096];
    MultiByteToWideChar(CP_UTF8, 0, path, -1, given, 4096);
    GetFullPathNameW(given, 4096, full, NULL);
    return LoadLibraryExW(full, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
}

static IdctHostFunction *find_function(void *library, const char *name)
{
    return (IdctHostFunction *)GetProcAddress(library, name);
}

static const char *last_error(void)
{
    static char text[256] = "Windows gives no reason";
    FormatMessageA(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL,
                   GetLastError(), 0, text, sizeof text, NULL);
    return text;
}

#define loader_error() last_error()

/* A DLL's dependencies are not searched. */
#define other_provider(function, path) ((const char *)NULL)
#define leave_if_forked_copy() ((void)is_forked_copy)

static long read_link(void *bytes, size_t count)
{
    DWORD done;
    return ReadFile(link_in, bytes, (DWORD)count, &done, NULL) ? (long)done : -1;
}

static long write_link(const void *bytes, size_t count)
{
    DWORD done;
    return WriteFile(link_out, bytes, (DWORD)count, &done, NULL) ? (long)done : -1;
}

/* The next news fails to be written instead. */
static int has_runner_left(void)
{
    return 0;
}

static void end_process(DWORD status)
{
    TerminateProcess(GetCurrentProcess(), status);
}

static void end_host(void)
{
    /* Until it has gone, its files cannot be removed. */
    TerminateProcess(worker, 0);
    WaitForSingleObject(worker, 1000);
    end_process(0);
}

/* A process that crashes has the exception as its exit status. */
static uint32_t signal_of(DWORD status)
{
    if (status == EXCEPTION_ILLEGAL_INSTRUCTION || status == EXCEPTION_PRIV_INSTRUCTION)
        return 4;
    if (status == ABORTED)
        return 6;
    if (status >= EXCEPTION_FLT_DENORMAL_OPERAND && status <= EXCEPTION_INT_OVERFLOW)
        return 8;
    return status == EXCEPTION_ACCESS_VIOLATION || status == EXCEPTION_STACK_OVERFLOW ? 11 : 0;
}

static int has_worker_ended(struct news *news)
{
    DWORD status;
    if (WaitForSingleObject(worker, 0) != WAIT_OBJECT_0 || !GetExitCodeProcess(worker, &status))
        return 0;
    news->event = signal_of(status) ? KILLED : EXITED;
    news->code = signal_of(status) ? signal_of(status) : status;
    return 1;
}

/* No debugger and no error report must keep the process alive. */
static LONG WINAPI on_exception(EXCEPTION_POINTERS *exception)
{
    end_process(exception->ExceptionRecord->ExceptionCode);
    return EXCEPTION_CONTINUE_SEARCH;
}

/* Other handlers come before on_exception, and may need more stack than is left. */
static LONG WINAPI on_stack_overflow(EXCEPTION_POINTERS *exception)
{
    int is_overflow = exception->ExceptionRecord->ExceptionCode == EXCEPTION_STACK_OVERFLOW;
    return is_overflow ? on_exception(exception) : EXCEPTION_CONTINUE_SEARCH;
}

/* MinGW's abort() would exit with status 3. */
static void on_abort(int number)
{
    (void)number;
    end_process(ABORTED);
}

static void require(int has_worked, const char *what)
{
    if (!has_worked) {
        fprintf(stderr, "the host cannot %s: %s\n", what, last_error());
        ExitProcess(2);
    }
}

static void map_exchange(HANDLE memory)
{
    exchange = MapViewOfFile(memory, FILE_MAP_WRITE, 0, 0, sizeof *exchange);
    require(exchange != NULL, "get memory");
}

static void start_worker(void)
{
    static wchar_t program[32768];
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    HANDLE memory = CreateFileMappingA(INVALID_HANDLE_VALUE, &inherited, PAGE_READWRITE, 0,
                                       sizeof *exchange, NULL);
    STARTUPINFOW start = {0};
    PROCESS_INFORMATION started;
    char handles[64];
    map_exchange(memory);
    doorbells[0] = CreateEventA(&inherited, 0, 0, NULL);
    doorbells[1] = CreateEventA(&inherited, 0, 0, NULL);
    snprintf(handles, sizeof handles, "%ld %ld %ld", HandleToLong(memory),
             HandleToLong(doorbells[0]), HandleToLong(doorbells[1]));
    SetEnvironmentVariableA(HANDLES_VARIABLE, handles);

    link_in = GetStdHandle(STD_INPUT_HANDLE);
    link_out = GetStdHandle(STD_OUTPUT_HANDLE);
    SetHandleInformation(link_in, HANDLE_FLAG_INHERIT, 0);
    SetHandleInformation(link_out, HANDLE_FLAG_INHERIT, 0);
    start.cb = sizeof start;
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdInput = CreateFileA("NUL", GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE,
                                  &inherited, OPEN_EXISTING, 0, NULL);
    start.hStdOutput = start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    SetHandleInformation(start.hStdError, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    GetModuleFileNameW(NULL, program, sizeof program / sizeof *program);
    require(CreateProcessW(program, GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &start,
                           &started),
            "start its worker");
    worker = started.hProcess;
}

static void connect_to_runner(void)
{
    char handles[64], *next = handles;
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    if (!GetEnvironmentVariableA(HANDLES_VARIABLE, handles, sizeof handles)) {
        start_worker();
        relay();
    }
    SetEnvironmentVariableA(HANDLES_VARIABLE, NULL);
    map_exchange(LongToHandle(strtol(next, &next, 10)));
    doorbells[0] = LongToHandle(strtol(next, &next, 10));
    doorbells[1] = LongToHandle(strtol(next, &next, 10));
    /* So that a crash loses no line. Windows cannot buffer by lines. */
    setvbuf(stdout, NULL, _IONBF, 0);
    setvbuf(stderr, NULL, _IONBF, 0);
#ifdef __x86_64__
    /* Windows starts a process with this x87 control word, and MinGW's start-up code changes it. */
    __asm__ volatile("fldcw %0" : : "m"((const uint16_t){0x027f}));
#endif
    AddVectoredExceptionHandler(1, on_stack_overflow);
    SetUnhandledExceptionFilter(on_exception);
    signal(SIGABRT, on_abort);
}
