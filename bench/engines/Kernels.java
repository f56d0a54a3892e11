/** Five kernels, which kernels.c has line for line. Prints each one's cycles and result. Argument: scale. */
public class Kernels {
    static int[] noise(int count) {
        int[] values = new int[count];
        int state = count;
        for (int i = 0; i < count; i++) {
            state = state * 1664525 + 1013904223;
            values[i] = state >>> 8;
        }
        return values;
    }

    static int sieve(int scale) {
        int limit = 4000 * scale;
        int primes = 0;
        boolean[] isComposite = new boolean[limit];
        for (int n = 2; n < limit; n++) {
            if (isComposite[n]) continue;
            primes++;
            for (int multiple = 2 * n; multiple < limit; multiple += n) isComposite[multiple] = true;
        }
        return primes;
    }

    static int matrix(int scale) {
        int n = 20 + scale;
        int trace = 0;
        int[] a = noise(n * n);
        int[] b = noise(n * n + 1);
        int[] c = new int[n * n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                int sum = 0;
                for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
                c[i * n + j] = sum;
            }
        }
        for (int i = 0; i < n; i++) trace += c[i * n + i];
        return trace;
    }

    static void quicksort(int[] values, int low, int high) {
        if (low >= high) return;
        int pivot = values[(low + high) >>> 1];
        int i = low;
        int j = high;
        while (i <= j) {
            while (values[i] < pivot) i++;
            while (values[j] > pivot) j--;
            if (i <= j) {
                int swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        quicksort(values, low, j);
        quicksort(values, i, high);
    }

    static int sort(int scale) {
        int count = 500 * scale;
        int[] values = noise(count);
        quicksort(values, 0, count - 1);
        return values[count / 3];
    }

    static int crc(int scale) {
        int count = 2000 * scale;
        int sum = -1;
        int[] table = new int[256];
        int[] words = noise(count);
        for (int n = 0; n < 256; n++) {
            int entry = n;
            for (int bit = 0; bit < 8; bit++) entry = entry >>> 1 ^ -(entry & 1) & 0xEDB88320;
            table[n] = entry;
        }
        for (int i = 0; i < count; i++) {
            for (int shift = 0; shift < 24; shift += 8) sum = table[(sum ^ words[i] >>> shift) & 255] ^ sum >>> 8;
        }
        return ~sum;
    }

    static boolean isSafe(int[] columns, int row, int column) {
        for (int earlier = 0; earlier < row; earlier++) {
            int gap = columns[earlier] - column;
            if (gap == 0 || gap == row - earlier || gap == earlier - row) return false;
        }
        return true;
    }

    static int place(int[] columns, int size, int row) {
        if (row == size) return 1;
        int solutions = 0;
        for (int column = 0; column < size; column++) {
            if (isSafe(columns, row, column)) {
                columns[row] = column;
                solutions += place(columns, size, row + 1);
            }
        }
        return solutions;
    }

    static int queens(int scale) {
        int size = 6 + scale / 12;
        return place(new int[size], size, 0);
    }

    public static void main(String[] args) {
        int scale = Integer.parseInt(args[0]);
        for (int kernel = 0; kernel < 5; kernel++) {
            long start = System.nanoTime();
            int result = switch (kernel) {
                case 0 -> sieve(scale);
                case 1 -> matrix(scale);
                case 2 -> sort(scale);
                case 3 -> crc(scale);
                default -> queens(scale);
            };
            long cycles = System.nanoTime() - start;
            System.out.println(cycles + " " + result);
        }
    }
}
