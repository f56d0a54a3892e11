// cores: 8
// board: host
// stress: no
// A map that fills about 80% of the default machine's heap, with two shapes of small object.
import java.util.*;

public class MapNearFull {
    public static void main(String[] args) {
        Map<Integer, Integer> map = new HashMap<>();
        for (int i = 0; i < 1_200_000; i++) map.put(i, i + 1000);
        System.out.println(map.size());
    }
}
