/** Short-lived trees and small records, beside one tree that lives on. Argument: rounds. */
public class Allocation {
    static final class Tree {
        final Tree left;
        final Tree right;

        Tree(int depth) {
            left = depth == 0 ? null : new Tree(depth - 1);
            right = depth == 0 ? null : new Tree(depth - 1);
        }

        int size() {
            return left == null ? 1 : 1 + left.size() + right.size();
        }
    }

    record Point(int x, int y) {
        Point plus(Point other) { return new Point(x + other.x, y + other.y); }
    }

    public static void main(String[] args) {
        Tree lasting = new Tree(15);
        Point place = new Point(0, 0);
        long total = 0;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            for (int depth = 4; depth <= 13; depth++) total += new Tree(depth).size();
            for (int i = 0; i < 10_000; i++) place = place.plus(new Point(i, round));
        }
        System.out.println("result " + (total + lasting.size() + place.x() + place.y()));
    }
}
