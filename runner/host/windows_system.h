/* What the host needs of Windows. There is no fork, so the relay is a thread beside the plugin. */

#include <fcntl.h>
#include <io.h>
#include <signal.h>
#include <stdlib.h>
#include <windows.h>

enum { FOR_EVER = -1 };

static HANDLE link_in, link_out, doorbells[2];
static struct news ending;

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

static unsigned char *allocate_pages(size_t bytes)
{
    unsigned char *memory = VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, WRITING);
    if (!memory)
        ExitProcess(2);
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

static const char *loader_error(void)
{
    static char text[256] = "Windows gives no reason";
    FormatMessageA(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL,
                   GetLastError(), 0, text, sizeof text, NULL);
    return text;
}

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

static void end_host(void)
{
    TerminateProcess(GetCurrentProcess(), 0);
}

static int has_worker_ended(struct news *news)
{
    if (PEEK(ending.event) == WORKING)
        return 0;
    *news = ending;
    return 1;
}

/* The relay tells the runner, and then ends the process. */
static void stop_worker(enum event event, uint32_t code)
{
    ending.code = code;
    POST(ending.event, event);
    Sleep(INFINITE);
}

static LONG WINAPI on_exception(EXCEPTION_POINTERS *exception)
{
    DWORD code = exception->ExceptionRecord->ExceptionCode;
    int is_arithmetic = code >= EXCEPTION_FLT_DENORMAL_OPERAND && code <= EXCEPTION_INT_OVERFLOW;
    stop_worker(KILLED, code == EXCEPTION_ILLEGAL_INSTRUCTION ? 4 : is_arithmetic ? 8 : 11);
    return EXCEPTION_CONTINUE_SEARCH;
}

static void on_abort(int number)
{
    (void)number;
    stop_worker(KILLED, 6);
}

static DWORD WINAPI relay_thread(void *nothing)
{
    (void)nothing;
    relay();
    return 0;
}

static HANDLE take_handle(DWORD standard)
{
    HANDLE copy, process = GetCurrentProcess();
    DuplicateHandle(process, GetStdHandle(standard), process, &copy, 0, 0, DUPLICATE_SAME_ACCESS);
    return copy;
}

static void connect_to_runner(void)
{
    exchange = (struct exchange *)allocate_pages(sizeof *exchange);
    link_in = take_handle(STD_INPUT_HANDLE);
    link_out = take_handle(STD_OUTPUT_HANDLE);
    _dup2(_open("NUL", _O_RDONLY), 0);
    _dup2(2, 1);
    doorbells[0] = CreateEventA(NULL, 0, 0, NULL);
    doorbells[1] = CreateEventA(NULL, 0, 0, NULL);
    CreateThread(NULL, 0, relay_thread, NULL, 0, NULL);
}

static void start_serving(void)
{
    SetUnhandledExceptionFilter(on_exception);
    signal(SIGABRT, on_abort);
    serve();
}
