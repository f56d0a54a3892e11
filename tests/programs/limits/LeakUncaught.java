// options: --memory 2M
// cores: 2
// stress: no
// hotspot: -Xmx64m
/** A leak into a static list ends in an uncaught OutOfMemoryError. */
public class LeakUncaught {
    static class Node { Node next; long a, b; }
    static Node head;
    public static void main(String[] args) {
        System.out.println("start");
        while (true) { Node n = new Node(); n.next = head; head = n; }
    }
}
