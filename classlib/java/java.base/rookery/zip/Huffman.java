package rookery.zip;

/** The lengths of a prefix code for symbols of given weights. How ties are broken decides the stream's bytes. */
final class Huffman {
    final byte[] lengths;
    /** One more than the last symbol that has a code. */
    int used;

    // By node: the symbols come first.
    private final int[] weights;
    private final byte[] heights;
    private final char[] parents;
    /** From 1. */
    private final char[] heap;
    private int heapSize;

    Huffman(int[] counts, int longest) {
        lengths = new byte[counts.length];
        weights = java.util.Arrays.copyOf(counts, 2 * counts.length);
        heights = new byte[weights.length];
        parents = new char[weights.length];
        heap = new char[counts.length + 1];
        for (int symbol = 0; symbol < counts.length; symbol++) {
            if (counts[symbol] != 0) {
                heap[++heapSize] = (char) symbol;
                used = symbol + 1;
            }
        }
        // Some readers want two codes at least.
        while (heapSize < 2) {
            int spare = used <= 2 ? used++ : 0;
            heap[++heapSize] = (char) spare;
            weights[spare] = 1;
        }
        assignLengths(join(), longest);
    }

    private boolean isLighter(int first, int second) {
        return weights[first] < weights[second] || weights[first] == weights[second] && heights[first] <= heights[second];
    }

    private void sink(int place) {
        char node = heap[place];
        for (int child; (child = 2 * place) <= heapSize; place = child) {
            child += child < heapSize && isLighter(heap[child + 1], heap[child]) ? 1 : 0;
            if (isLighter(node, heap[child])) {
                break;
            }
            heap[place] = heap[child];
        }
        heap[place] = node;
    }

    /** Builds the tree, and returns its nodes, lightest first. */
    private char[] join() {
        char[] order = new char[2 * heapSize - 1];
        for (int place = heapSize / 2; place > 0; place--) {
            sink(place);
        }
        for (int taken = 0, node = lengths.length; heapSize > 1; node++) {
            char first = order[taken++] = heap[1];
            heap[1] = heap[heapSize--];
            sink(1);
            char second = order[taken++] = heap[1];
            weights[node] = weights[first] + weights[second];
            heights[node] = (byte) (Math.max(heights[first], heights[second]) + 1);
            heap[1] = parents[first] = parents[second] = (char) node;
            sink(1);
        }
        order[order.length - 1] = heap[1];
        return order;
    }

    private void assignLengths(char[] order, int longest) {
        byte[] depths = new byte[weights.length];
        int[] leaves = new int[longest + 1];
        int tooDeep = 0;
        for (int i = order.length - 2; i >= 0; i--) {
            int node = order[i];
            int depth = depths[parents[node]] + 1;
            tooDeep += depth > longest ? 1 : 0;
            depths[node] = (byte) Math.min(depth, longest);
            if (node < lengths.length) {
                leaves[lengths[node] = depths[node]]++;
            }
        }
        if (tooDeep == 0) {
            return;
        }
        // Each round moves the deepest leaf that can go down, to make room beside it.
        for (; tooDeep > 0; tooDeep -= 2) {
            int depth = longest - 1;
            while (leaves[depth] == 0) {
                depth--;
            }
            leaves[depth]--;
            leaves[depth + 1] += 2;
            leaves[longest]--;
        }
        int depth = longest;
        for (char node : order) {
            if (node < lengths.length) {
                while (leaves[depth] == 0) {
                    depth--;
                }
                leaves[depth]--;
                lengths[node] = (byte) depth;
            }
        }
    }
}
