/*
 * Puts a call's arguments between inaccessible pages, since sanitizers do not see into the library.
 * At offset 0, an access just before or just after an argument is a crash.
 */
#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { MAX_STRIDE = 67, ROOM = 1 << 16 };
enum { BLOCKS, PICTURE, TABLE, AREAS };

static const ptrdiff_t strides[] = {8, -8, 9, -13, 64, -MAX_STRIDE};
static unsigned char *areas[AREAS];
static size_t offset;
static int from_end;

static unsigned char *fenced_area(void)
{
#ifdef _WIN32
    size_t page = 4096;
    unsigned char *area = VirtualAlloc(NULL, ROOM + 2 * page, MEM_RESERVE, PAGE_NOACCESS);
    CHECK(area && VirtualAlloc(area + page, ROOM, MEM_COMMIT, PAGE_READWRITE));
#else
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char *area = mmap(NULL, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    CHECK(area != MAP_FAILED && !mprotect(area + page, ROOM, PROT_READ | PROT_WRITE));
#endif
    return area + page;
}

/* A copy of the data, `offset` bytes from one of the area's fences. A table may hold 32-bit values. */
static void *place(int area, const void *data, size_t size)
{
    size_t gap = area == TABLE && size > BLOCK_BYTES ? offset / 4 * 4 : offset;
    return memcpy(areas[area] + (from_end ? ROOM - size - gap : gap), data, size);
}

static size_t picture_length(ptrdiff_t stride)
{
    return 7 * (size_t)llabs(stride) + 8;
}

static ptrdiff_t position(int sample, ptrdiff_t stride)
{
    return (sample / 8 - (stride < 0 ? 7 : 0)) * stride + sample % 8;
}

static void at_every_offset(void (*check)(void))
{
    for (int area = 0; area < AREAS; area++)
        areas[area] = fenced_area();
    for (int round = 0; round < 16; round++) {
        from_end = round % 2;
        for (offset = 0; offset < 64; offset += 2)
            check();
    }
}
