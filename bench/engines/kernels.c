/* Kernels.java in C, as a worker's firmware. Core 0 writes a record of cycles and result for each kernel.
 * `rookery bench kernels` defines SCALE and the upper-case addresses, from the board contract. */
#include <stdbool.h>
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define KERNEL static __attribute__((noinline))

/* Memory is only ever taken, and is cleared as Java's is. */
#define NEXT_FREE (*(uint32_t **)HEAP)

static void *allocate(int bytes) {
    uint32_t *start = NEXT_FREE, *end = start + (bytes + 3) / 4;
    for (uint32_t *word = start; word < end; word++) *word = 0;
    NEXT_FREE = end;
    return start;
}

static uint32_t *noise(int count) {
    uint32_t *values = allocate(4 * count), state = count;
    for (int i = 0; i < count; i++) {
        state = state * 1664525 + 1013904223;
        values[i] = state >> 8;
    }
    return values;
}

KERNEL int sieve(int scale) {
    int limit = 4000 * scale, primes = 0;
    bool *is_composite = allocate(limit);
    for (int n = 2; n < limit; n++) {
        if (is_composite[n]) continue;
        primes++;
        for (int multiple = 2 * n; multiple < limit; multiple += n) is_composite[multiple] = true;
    }
    return primes;
}

KERNEL int matrix(int scale) {
    int n = 20 + scale;
    uint32_t trace = 0, *a = noise(n * n), *b = noise(n * n + 1), *c = allocate(4 * n * n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            uint32_t sum = 0;
            for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
            c[i * n + j] = sum;
        }
    }
    for (int i = 0; i < n; i++) trace += c[i * n + i];
    return trace;
}

static void quicksort(uint32_t *values, int low, int high) {
    if (low >= high) return;
    uint32_t pivot = values[(uint32_t)(low + high) >> 1];
    int i = low, j = high;
    while (i <= j) {
        while (values[i] < pivot) i++;
        while (values[j] > pivot) j--;
        if (i <= j) {
            uint32_t swapped = values[i];
            values[i++] = values[j];
            values[j--] = swapped;
        }
    }
    quicksort(values, low, j);
    quicksort(values, i, high);
}

KERNEL int sort(int scale) {
    int count = 500 * scale;
    uint32_t *values = noise(count);
    quicksort(values, 0, count - 1);
    return values[count / 3];
}

KERNEL int crc(int scale) {
    int count = 2000 * scale;
    uint32_t sum = -1, *table = allocate(4 * 256), *words = noise(count);
    for (int n = 0; n < 256; n++) {
        uint32_t entry = n;
        for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (-(entry & 1) & 0xEDB88320);
        table[n] = entry;
    }
    for (int i = 0; i < count; i++) {
        for (int shift = 0; shift < 24; shift += 8) sum = table[(sum ^ words[i] >> shift) & 255] ^ sum >> 8;
    }
    return ~sum;
}

static bool is_safe(const int *columns, int row, int column) {
    for (int earlier = 0; earlier < row; earlier++) {
        int gap = columns[earlier] - column;
        if (gap == 0 || gap == row - earlier || gap == earlier - row) return false;
    }
    return true;
}

static int place(int *columns, int size, int row) {
    if (row == size) return 1;
    int solutions = 0;
    for (int column = 0; column < size; column++) {
        if (is_safe(columns, row, column)) {
            columns[row] = column;
            solutions += place(columns, size, row + 1);
        }
    }
    return solutions;
}

KERNEL int queens(int scale) {
    int size = 6 + scale / 12;
    return place(allocate(4 * size), size, 0);
}

static uint32_t command(uint32_t address) {
    uint32_t result;
    __asm__ volatile("lw %0, 0(%1)" : "=r"(result) : "r"(address) : "memory");
    return result;
}

__attribute__((used, noreturn)) static void run(void) {
    static int (*const kernels[])(int) = {sieve, matrix, sort, crc, queens};
    /* The compiler must know no more of the sizes than Java's does. */
    volatile int scale = SCALE;
    REGISTER(DEADLINE) = REGISTER(DEADLINE + 4) = -1;
    while (REGISTER(CORE) != 0) command(WAIT);
    NEXT_FREE = (uint32_t *)HEAP + 1;
    for (int kernel = 0; kernel < 5; kernel++) {
        uint32_t start = command(CYCLES), result = kernels[kernel](scale);
        REGISTER(BUFFER) = command(CYCLES) - start;
        REGISTER(BUFFER + 4) = result;
        REGISTER(LENGTH) = 8;
        REGISTER(CHANNEL) = RECORDS;
        command(WRITE);
    }
    REGISTER(EXIT_STATUS) = 0;
    for (;;) command(EXIT);
}

/* The stack lies below the heap. */
__attribute__((naked, section(".text.start"))) void _start(void) { __asm__("li sp, %0; j run" : : "i"(HEAP)); }
