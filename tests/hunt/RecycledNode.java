// A stack's top is taken for unchanged, though it was popped and pushed again.
// finds: 120 popped twice
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

class RecycledNode {
    static final AtomicReference<Node> HEAD = new AtomicReference<>();

    static final class Node {
        final AtomicBoolean popped = new AtomicBoolean();
        volatile Node next;

        Node(Node next) {
            this.next = next;
        }
    }

    static Node pop() {
        Node node;
        do {
            node = HEAD.get();
        } while (!HEAD.compareAndSet(node, node.next));
        assert !node.popped.getAndSet(true) : "popped twice";
        return node;
    }

    static void push(Node node) {
        node.popped.set(false);
        do {
            node.next = HEAD.get();
        } while (!HEAD.compareAndSet(node.next, node));
    }

    static void run(boolean mended) throws Exception {
        Node top = new Node(new Node(new Node(null)));
        HEAD.set(top);
        Together.run(RecycledNode::pop, () -> {
            Node first = pop();
            pop();
            push(mended ? new Node(null) : first);
        });
        while (HEAD.get() != null) {
            pop();
        }
    }
}
