// jars: guava
import com.google.common.base.*;
import com.google.common.collect.*;
import com.google.common.graph.*;
import com.google.common.hash.*;
import com.google.common.io.*;
import com.google.common.math.*;
import com.google.common.primitives.*;
import java.io.IOException;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

public class GuavaCollections {
    enum Suit { CLUBS, HEARTS, SPADES }

    static void show(Object... values) {
        System.out.println(Joiner.on(" | ").useForNull("null").join(values));
    }

    static void collections(List<String> words) {
        Multiset<String> counts = TreeMultiset.create(words);
        show(counts, Multisets.copyHighestCountFirst(counts), ImmutableSortedSet.copyOf(words).headSet("m"));
        show(Multimaps.index(words, String::length), Maps.toMap(words, word -> word.charAt(0)));
        BiMap<String, Integer> codes = HashBiMap.create(ImmutableMap.of("one", 1, "two", 2));
        Table<String, Suit, Integer> table = TreeBasedTable.create();
        table.put("ace", Suit.SPADES, 14);
        table.put("two", Suit.CLUBS, 2);
        show(codes.inverse(), table, Tables.transpose(table), ArrayTable.create(table).toArray(Integer.class).length);
        show(Sets.immutableEnumSet(Suit.SPADES, Suit.CLUBS), EnumMultiset.create(List.of(Suit.HEARTS)),
                Enums.getIfPresent(Suit.class, "HEARTS"), Enums.getIfPresent(Suit.class, "STARS"));
        show(Sets.cartesianProduct(ImmutableSet.of(1, 2), ImmutableSet.of('a', 'b')), Lists.partition(words, 4),
                Collections2.orderedPermutations(List.of(1, 2, 3)).size(), Sets.powerSet(ImmutableSet.of(1, 2, 3)).size());
        RangeSet<Integer> ranges = TreeRangeSet.create(List.of(Range.closed(1, 10), Range.open(15, 20)));
        ranges.remove(Range.open(3, 5));
        show(ranges, ranges.complement(), ContiguousSet.create(Range.closedOpen(1, 5), DiscreteDomain.integers()).asList());
        MinMaxPriorityQueue<String> queue = MinMaxPriorityQueue.maximumSize(3).create(words);
        show(queue.peekFirst(), queue.peekLast(), Ordering.natural().reverse().greatestOf(words, 2),
                Maps.difference(codes, ImmutableMap.of("two", 3)), Iterables.toArray(words, String.class).length);
        show(FluentIterable.from(words).filter(Predicates.containsPattern("o")).transform(Ascii::toUpperCase).toList(),
                Streams.mapWithIndex(words.stream(), (word, at) -> at + word).collect(ImmutableList.toImmutableList()),
                Interners.newWeakInterner().intern("kept"), LinkedHashMultimap.create(Multimaps.forMap(codes)));
        MutableGraph<Integer> graph = GraphBuilder.directed().incidentEdgeOrder(ElementOrder.stable()).build();
        for (int node = 1; node < 6; node++) {
            graph.putEdge(node, node * 2 % 7);
        }
        show(graph.edges(), Graphs.hasCycle(graph), Lists.newArrayList(Traverser.forGraph(graph).breadthFirst(5)));
    }

    static void bytes(String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        for (HashFunction function : List.of(Hashing.murmur3_128(), Hashing.murmur3_32_fixed(), Hashing.sipHash24(),
                Hashing.crc32(), Hashing.crc32c(), Hashing.adler32(), Hashing.farmHashFingerprint64(), Hashing.sha256())) {
            show(function, function.hashBytes(bytes));
        }
        BloomFilter<Integer> filter = BloomFilter.create(Funnels.integerFunnel(), 100);
        filter.put(7);
        show(filter.mightContain(7), filter.mightContain(8), Hashing.consistentHash(12345L, 10));
        show(BaseEncoding.base32().encode(bytes, 0, 7), BaseEncoding.base16().decode("0AFF")[1],
                CharSource.wrap("a\r\nb\n").readLines(), ByteSource.wrap(bytes).slice(4, 5).asCharSource(StandardCharsets.UTF_8).read(),
                ByteStreams.newDataInput(bytes).readLong(), UnsignedBytes.lexicographicalComparator().compare(bytes, new byte[] {-1}) < 0);
    }

    public static void main(String[] args) throws IOException {
        String text = "the quick brown fox, the lazy dog;  the end";
        collections(Splitter.on(CharMatcher.anyOf(" ,;")).omitEmptyStrings().splitToList(text));
        bytes(text);
        show(CaseFormat.LOWER_CAMEL.to(CaseFormat.UPPER_UNDERSCORE, "closedWorld"), Strings.padStart("7", 3, '0'),
                CharMatcher.whitespace().collapseFrom(text, '_'), Splitter.on('&').withKeyValueSeparator('=').split("a=1&b=2"),
                MoreObjects.toStringHelper(GuavaCollections.class).add("x", 1.5).omitNullValues().add("y", null),
                Suppliers.memoize(text::length).get(), Optional.fromNullable(null).or("else"));
        show(com.google.common.html.HtmlEscapers.htmlEscaper().escape("<a & b>"),
                com.google.common.net.UrlEscapers.urlFormParameterEscaper().escape("caf\u00e9 au lait"),
                com.google.common.net.HostAndPort.fromString("[::1]:80").getPort(),
                com.google.common.net.MediaType.parse("text/plain; charset=utf-8"));
        show(LongMath.binomial(60, 30), IntMath.sqrt(99, RoundingMode.HALF_UP), LongMath.isPrime(1_000_000_007L),
                BigIntegerMath.log10(BigIntegerMath.factorial(30).add(BigInteger.ONE), RoundingMode.FLOOR),
                Stats.of(1, 2, 4, 8).sampleStandardDeviation(), Quantiles.median().compute(3, 1, 4, 1, 5),
                UnsignedLong.MAX_VALUE.dividedBy(UnsignedLong.valueOf(7)), Arrays.toString(Longs.toByteArray(258)),
                Ints.tryParse("x"), Doubles.tryParse("1e3"), ImmutableIntArray.of(3, 1, 2).subArray(1, 3));
        try {
            Preconditions.checkArgument(text.isEmpty(), "%s is not %s", text.length(), 0);
        } catch (IllegalArgumentException e) {
            show(Throwables.getRootCause(new RuntimeException(e)), Throwables.getCausalChain(e).size());
        }
    }
}
