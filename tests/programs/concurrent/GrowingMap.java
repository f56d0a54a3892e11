import java.util.*;
import java.util.concurrent.*;

/** A ConcurrentHashMap keeps its entries as it grows under several threads, and HotSpot's order under one. */
public class GrowingMap {
    record Key(int id, int hash) implements Comparable<Key> {
        @Override
        public int hashCode() {
            return hash;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Key key && key.id == id;
        }

        @Override
        public int compareTo(Key other) {
            return Integer.compare(id, other.id);
        }
    }

    /** A third of the keys crowd into a few bins, which become trees and are split again. */
    static Key key(int id) {
        return new Key(id, id % 3 == 0 ? id % 21 * 64 + id % 2 : id * 40_503 >>> 3);
    }

    public static void main(String[] args) throws Exception {
        Map<Key, Integer> alone = new ConcurrentHashMap<>();
        for (int id = 0; id < 500; id++) {
            alone.put(key(id), id);
            if (id % 100 == 99) System.out.println("order " + new ArrayList<>(alone.values()).hashCode());
        }

        Map<Key, Integer> counts = new ConcurrentHashMap<>();
        List<FutureTask<Integer>> team = new ArrayList<>();
        for (int k = 0; k < 8; k++) {
            int me = k;
            team.add(new FutureTask<>(() -> {
                int lost = 0;
                for (int id = me * 25; id < me * 25 + 50; id++) {
                    counts.merge(key(id), 1, Integer::sum);
                    lost += counts.containsKey(key(me * 25)) ? 0 : 1;
                }
                return counts.keySet().stream().anyMatch(key(me * 25)::equals) ? lost : lost + 1;
            }));
            new Thread(team.get(k)).start();
        }
        int lost = 0;
        for (Future<Integer> member : team) lost += member.get();
        System.out.println("shared " + lost + " " + counts.size() + " " + counts.values().stream().mapToInt(n -> n).sum());
    }
}
