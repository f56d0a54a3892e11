// Jackson's databind: records, creators, polymorphism, generics, trees and the JDK's types.
// jars: jackson-databind jackson-core jackson-annotations
// board: host
import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.core.*;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.*;
import com.fasterxml.jackson.databind.annotation.*;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.util.*;

public class JacksonMapping {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes({@JsonSubTypes.Type(value = Circle.class, name = "circle"), @JsonSubTypes.Type(value = Box.class, name = "box")})
    interface Shape {}
    record Circle(double radius) implements Shape {}
    record Box(int[] sides, @JsonSerialize(using = ToStringSerializer.class) long id) implements Shape {}
    enum Colour { @JsonProperty("r") RED, GREEN }

    @JsonPropertyOrder(alphabetic = true) @JsonInclude(JsonInclude.Include.NON_NULL) @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
    static class Drawing {
        private final String fullTitle;
        public List<Shape> shapes;
        public EnumMap<Colour, Set<UUID>> layers;
        public Date made;
        public java.math.BigDecimal price;
        public Deque<java.net.URI> links;
        public SortedMap<Integer, Locale>[] captions;
        @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) public Object extra;
        @JsonCreator Drawing(@JsonProperty("full_title") String title) { fullTitle = title; }
        public String getFullTitle() { return fullTitle; }
    }

    public static void main(String[] args) throws Exception {
        ObjectMapper mapper = new ObjectMapper();
        String text = """
                [{"full_title": "t", "shapes": [{"kind": "circle", "radius": 2}, {"kind": "box", "sides": [1, 2], "id": 7}], "made": "2020-01-02T03:04:05Z",
                  "layers": {"r": ["00000000-0000-0001-0000-000000000002"]}, "price": 1.50, "links": ["a:b"], "captions": [{"1": "en"}],
                  "extra": {"@class": "JacksonMapping$Circle", "kind": "circle", "radius": 1}}]""".replace("\"kind\": \"circle\", \"radius\": 1}", "\"radius\": 1}");
        List<Drawing> drawings = mapper.readValue(text, new TypeReference<>() {});
        System.out.println(mapper.writerWithDefaultPrettyPrinter().writeValueAsString(drawings));
        JsonNode tree = mapper.valueToTree(Map.of("list", List.of(1, 2.5, Colour.GREEN, new AbstractMap.SimpleEntry<>(1, new int[1]))));
        System.out.println(tree.at("/list/3") + " " + mapper.convertValue(tree, Map.class));
        Exception failure = new IllegalStateException("failure");
        failure.setStackTrace(new StackTraceElement[] {new StackTraceElement("A", "b", "A.java", 1)});
        System.out.println(mapper.readValue(mapper.writeValueAsString(failure), IllegalStateException.class).getStackTrace()[0]);
        for (String wrong : List.of("{\"full_title\": \"t\", \"other\": 1}", "{\"made\": []", "{")) {
            try {
                mapper.readValue(wrong, Drawing.class);
            } catch (JsonProcessingException e) {
                System.out.println(e.getClass().getSimpleName() + " " + e.getLocation().getColumnNr());
            }
        }
    }
}
