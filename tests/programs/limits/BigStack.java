// cores: 8
// stress: no
/** Asks for a 256 MB stack and searches a path of 200,000 nodes depth first. */
public class BigStack {
    static int[] next, size;
    static int deepest;
    static int visit(int node, int parent, long depth) {
        deepest = node;
        int total = 1;
        for (int child = next[node]; child != 0; child = 0) if (child != parent) total += visit(child, node, depth + 1);
        return size[node] = total + (int) (depth >> 40);
    }
    public static void main(String[] args) throws Exception {
        int n = args.length > 0 ? Integer.parseInt(args[0]) : 200_000;
        next = new int[n]; size = new int[n];
        for (int i = 0; i + 1 < n; i++) next[i] = i + 1;
        Thread t = new Thread(null, () -> {
            try { System.out.println(visit(0, -1, 0)); } catch (StackOverflowError e) { System.out.println("overflow at " + deepest); }
        }, "deep", 1 << 28);
        t.start(); t.join();
    }
}
