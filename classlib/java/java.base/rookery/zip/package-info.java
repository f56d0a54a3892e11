/**
 * The formats of RFC 1950 and 1951. Wherever they leave a compressor a choice, this one chooses as zlib 1.2.13
 * does, so that it writes the same bytes as HotSpot.
 */
package rookery.zip;
