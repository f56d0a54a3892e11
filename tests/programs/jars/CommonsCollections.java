// jars: commons-collections4
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.collections4.*;
import org.apache.commons.collections4.bag.*;
import org.apache.commons.collections4.bidimap.*;
import org.apache.commons.collections4.comparators.*;
import org.apache.commons.collections4.iterators.*;
import org.apache.commons.collections4.list.*;
import org.apache.commons.collections4.map.*;
import org.apache.commons.collections4.multimap.*;
import org.apache.commons.collections4.multiset.HashMultiSet;
import org.apache.commons.collections4.queue.CircularFifoQueue;
import org.apache.commons.collections4.sequence.SequencesComparator;
import org.apache.commons.collections4.set.ListOrderedSet;
import org.apache.commons.collections4.trie.PatriciaTrie;

public class CommonsCollections {
    static void show(Object... values) {
        System.out.println(IterableUtils.toString(List.of(values), String::valueOf, " | ", "", ""));
    }

    public static void main(String[] args) {
        List<String> words = List.of("rook", "raven", "crow", "rook", "jay", "magpie", "crow", "rook");
        show(new TreeBag<>(words), new HashBag<>(words).getCount("rook"), new HashMultiSet<>(words).uniqueSet().size(),
                ListOrderedSet.listOrderedSet(new ArrayList<>(words)), CollectionUtils.getCardinalityMap(words));
        show(CollectionUtils.disjunction(List.of(1, 2, 2, 3), List.of(2, 4)), CollectionUtils.collate(List.of(1, 5), List.of(2, 9)),
                ListUtils.longestCommonSubsequence("rookery", "cookware"), ListUtils.partition(words, 3),
                SetUtils.difference(Set.of(1, 2), Set.of(2, 3)), CollectionUtils.permutations(List.of(1, 2, 3)),
                new SequencesComparator<>(words, List.of("crow", "jay")).getScript().getModifications());

        BidiMap<String, Integer> lengths = new TreeBidiMap<>();
        MultiValuedMap<Character, String> byLetter = new ArrayListValuedHashMap<>();
        Map<String, Integer> recent = new LRUMap<>(3);
        Trie<String, Integer> trie = new PatriciaTrie<>();
        MultiKeyMap<Object, String> pairs = new MultiKeyMap<>();
        CircularFifoQueue<String> last = new CircularFifoQueue<>(2);
        for (String word : words) {
            lengths.put(word, word.length());
            byLetter.put(word.charAt(0), word);
            recent.merge(word, 1, Integer::sum);
            trie.put(word, word.length());
            pairs.put(word.length(), word.charAt(0), word);
            last.add(word);
        }
        show(lengths.inverseBidiMap(), byLetter, recent, trie.prefixMap("r"), pairs.get(4, 'c'), last);
        Map<String, List<Integer>> lazy = MapUtils.lazyMap(new TreeMap<String, List<Integer>>(), () -> new ArrayList<>());
        lazy.get("k").add(1);
        Map<String, String> weak = new ReferenceMap<>();
        weak.put("key", "value");
        show(lazy, weak, new CaseInsensitiveMap<>(Map.of("KEY", 1)).get("key"), new Flat3Map<>(lengths).size(),
                new LinkedMap<>(recent).lastKey(), new DualHashBidiMap<>(lengths).getKey(3), MapUtils.getDouble(Map.of("x", "1.5"), "x"),
                new PassiveExpiringMap<>(3_600_000L, new HashMap<>(lengths)).size());

        TreeList<String> list = new TreeList<>(words);
        list.add(2, "chough");
        ComparatorChain<String> order = new ComparatorChain<>(new TransformingComparator<>(String::length), true);
        order.addComparator(ComparatorUtils.naturalComparator());
        list.sort(order);
        show(list, SetUniqueList.setUniqueList(new ArrayList<>(words)), new CursorableLinkedList<>(words).subList(1, 3),
                FluentIterable.of(words).unique().filter(PredicateUtils.notPredicate(PredicateUtils.equalPredicate("jay")))
                        .transform(TransformerUtils.stringValueTransformer()).zip(List.of("-", "+")).toList(),
                IteratorUtils.toList(new BoundedIterator<>(new LoopingIterator<>(words), 6, 4)),
                IteratorUtils.toArray(words.iterator(), String.class).length, IteratorUtils.toList(new ArrayIterator<>(new int[] {1, 2})));
        try {
            ListUtils.predicatedList(new ArrayList<String>(), PredicateUtils.notNullPredicate()).add(null);
        } catch (IllegalArgumentException e) {
            show(e.getMessage().substring(0, 24));
        }
    }
}
