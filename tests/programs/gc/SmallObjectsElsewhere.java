// options: --memory 1M
// One thread keeps several scratchpads' worth of small objects alive, drops them, and does it again.
public class SmallObjectsElsewhere {
    record Node(long key, int[] payload, Node next) {}

    public static void main(String[] args) {
        for (int round = 1; round <= 4; round++) {
            Node list = null;
            for (int i = 0; i < 12_000; i++) {
                int[] payload = new int[20 + i % 23];
                payload[payload.length - 1] = i * round;
                list = new Node(i, payload, list);
            }
            long sum = 0;
            for (Node node = list; node != null; node = node.next) {
                sum += node.key + node.payload[0] + node.payload[node.payload.length - 1];
            }
            System.out.println("round " + round + ": " + sum);
        }
    }
}
