/* Writes an uncompressed PNG with no library. */
#ifndef EXAMPLES_PNG_H
#define EXAMPLES_PNG_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline uint8_t *png_put32(uint8_t *at, uint32_t value) {
    for (int shift = 24; shift >= 0; shift -= 8) *at++ = (uint8_t)(value >> shift);
    return at;
}

/* `chunk` holds the four letters of the type, then `size` bytes of data. */
static inline void png_chunk(FILE *file, const uint8_t *chunk, size_t size) {
    uint32_t crc = ~0u;
    for (size_t i = 0; i < size + 4; i++) {
        crc ^= chunk[i];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320u : 0);
    }
    uint8_t number[4];
    png_put32(number, (uint32_t)size);
    fwrite(number, 1, 4, file);
    fwrite(chunk, 1, size + 4, file);
    png_put32(number, ~crc);
    fwrite(number, 1, 4, file);
}

/* Saves the colours of RGBA bytes that have their bottom row first. Returns whether it worked. */
static inline int write_png(const char *path, const uint8_t *rgba, int width, int height) {
    size_t row_size = 1 + 3 * (size_t)width;
    uint8_t *data = malloc(10 + (size_t)height * (5 + row_size));
    FILE *file = data ? fopen(path, "wb") : NULL;
    if (!file) {
        free(data);
        return 0;
    }
    fwrite("\x89PNG\r\n\x1a\n", 1, 8, file);
    uint8_t header[17] = {'I', 'H', 'D', 'R', [12] = 8, [13] = 2};
    png_put32(png_put32(header + 4, (uint32_t)width), (uint32_t)height);
    png_chunk(file, header, 13);

    /* A zlib stream with one stored block for each row. */
    memcpy(data, "IDAT\x78\x01", 6);
    uint8_t *at = data + 6;
    uint32_t sum = 1, sum_of_sums = 0;
    for (int y = height - 1; y >= 0; y--) {
        const uint8_t block[5] = {y == 0, row_size & 255, row_size >> 8 & 255, ~row_size & 255, ~row_size >> 8 & 255};
        uint8_t *row = (uint8_t *)memcpy(at, block, 5) + 5;
        row[0] = 0;
        for (int x = 0; x < width; x++) memcpy(row + 1 + 3 * x, rgba + 4 * ((size_t)y * width + x), 3);
        for (at = row; at < row + row_size; at++) sum_of_sums = (sum_of_sums + (sum = (sum + *at) % 65521)) % 65521;
    }
    at = png_put32(at, sum_of_sums << 16 | sum);
    png_chunk(file, data, (size_t)(at - data) - 4);
    png_chunk(file, (const uint8_t *)"IEND", 0);
    free(data);
    return fclose(file) == 0;
}

#endif
