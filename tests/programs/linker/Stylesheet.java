// hotspot: no
// board: host
// stress: no
// The JDK compiles a stylesheet to a class, and its error must still name that as the cause.
import java.io.StringReader;
import javax.xml.transform.*;
import javax.xml.transform.stream.StreamSource;

public class Stylesheet {
    public static void main(String[] args) {
        String text = "<stylesheet version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'/>";
        try {
            TransformerFactory.newInstance().newTransformer(new StreamSource(new StringReader(text)));
        } catch (TransformerException | UnsupportedOperationException e) {
            System.out.println(e.getMessage());
        }
    }
}
