// class-path: resources
// Resources by literal and computed names, a bundle, and a service that only a resource names.
import java.io.IOException;
import java.io.InputStream;
import java.util.ResourceBundle;
import java.util.ServiceLoader;

public class ResourcesAndServices {
    public interface Voice {
        String say(String text);
    }

    public static class Loud implements Voice {
        @Override public String say(String text) { return text + "!"; }
    }

    public static void main(String[] args) throws IOException {
        for (String name : new String[] {"one", "two", "three"}) {
            try (InputStream in = ResourcesAndServices.class.getResourceAsStream("/texts/" + name + ".txt")) {
                System.out.println(in == null ? "absent" : new String(in.readAllBytes()).strip());
            }
        }
        String greeting = ResourceBundle.getBundle("settings").getString("greeting");
        for (Voice voice : ServiceLoader.load(Voice.class)) {
            System.out.println(voice.say(greeting));
        }
    }
}
