// Gson: classes without constructors, records, type tokens, adapters and the JDK's types.
// jars: gson
import com.google.gson.*;
import com.google.gson.annotations.*;
import com.google.gson.reflect.TypeToken;
import java.lang.reflect.Type;
import java.util.*;

public class GsonMapping {
    enum Size { @SerializedName("s") SMALL, LARGE }
    record Point(int x, List<Double> more) {}
    static class Upper implements JsonSerializer<String>, JsonDeserializer<String> {
        @Override public String deserialize(JsonElement json, Type type, JsonDeserializationContext context) { return json.getAsString(); }
        @Override public JsonElement serialize(String text, Type type, JsonSerializationContext context) { return new JsonPrimitive(text.toUpperCase()); }
    }
    static class Box<T> {
        final T content;
        @JsonAdapter(Upper.class) String label;
        transient int hidden;
        LinkedList<Size> sizes;
        TreeMap<String, long[][]> table;
        java.util.concurrent.atomic.AtomicInteger count;
        Box(T content) { this.content = content; }
    }

    public static void main(String[] args) {
        Gson gson = new GsonBuilder().setPrettyPrinting().serializeNulls().create();
        Map<String, Box<Point[]>> boxes = gson.fromJson("{a: {content: [{x: 1, more: [2]}], label: 'l', sizes: [s, LARGE], table: {t: [[1]]}, count: 3}}",
                new TypeToken<Map<String, Box<Point[]>>>() {}.getType());
        System.out.println(gson.toJson(boxes) + boxes.get("a").content[0]);
        System.out.println(new Gson().toJson(List.of(new UUID(1, 2), BitSet.valueOf(new long[] {5}), new java.math.BigInteger("7"))));
        try {
            gson.toJson(Optional.of(1));
        } catch (JsonIOException e) {
            System.out.println(e.getMessage());
        }
    }
}
