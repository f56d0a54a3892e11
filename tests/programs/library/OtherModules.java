// stress: no
import java.io.*;
import java.sql.*;
import java.util.*;
import javax.xml.XMLConstants;
import javax.xml.parsers.*;
import javax.xml.stream.*;
import javax.xml.transform.*;
import javax.xml.transform.dom.*;
import javax.xml.transform.stream.*;
import javax.xml.validation.*;
import javax.xml.xpath.*;
import org.w3c.dom.*;
import org.xml.sax.*;
import org.xml.sax.helpers.*;

/** The JDK's pure-Java modules need no configuration. */
public class OtherModules {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static final String TEXT = "<!DOCTYPE flock [<!ENTITY c 'caw'>]><flock><rook age='3'>&c;</rook><rook age='4'>kaah &lt;</rook></flock>";

    static Document parse(String text) throws Exception {
        DocumentBuilder builder = DocumentBuilderFactory.newInstance().newDocumentBuilder();
        builder.setErrorHandler(new DefaultHandler());
        return builder.parse(new ByteArrayInputStream(text.getBytes()));
    }

    public static void main(String[] args) {
        show("sql", () -> Timestamp.valueOf("2020-05-04 01:02:03.5").toLocalDateTime() + " " + JDBCType.valueOf(Types.BLOB));
        show("driver", () -> DriverManager.getConnection("jdbc:none:"));
        show("row set", () -> javax.sql.rowset.RowSetProvider.newFactory().createCachedRowSet().size());
        show("shapes", () -> new java.awt.Rectangle(4, 4).contains(new java.awt.Point(1, 2)) + " " + java.awt.Color.ORANGE.darker());
        show("dom", () -> parse(TEXT).getDocumentElement().getTextContent());
        show("malformed", () -> parse("<a><b></a>"));
        show("sax", () -> {
            List<String> names = new ArrayList<>();
            SAXParserFactory.newInstance().newSAXParser().parse(new InputSource(new StringReader(TEXT)), new DefaultHandler() {
                @Override
                public void startElement(String space, String local, String name, Attributes attributes) {
                    names.add(name + attributes.getValue("age"));
                }
            });
            return names;
        });
        show("stream", () -> {
            XMLStreamReader in = XMLInputFactory.newInstance().createXMLStreamReader(new StringReader("<a b='c'/>"));
            StringWriter text = new StringWriter();
            XMLStreamWriter out = XMLOutputFactory.newInstance().createXMLStreamWriter(text);
            in.nextTag();
            out.writeStartElement(in.getAttributeValue(0));
            out.writeEndDocument();
            return text;
        });
        show("xpath", () -> XPathFactory.newInstance().newXPath().evaluate("concat(sum(//@age), //rook[last()])", parse(TEXT)));
        show("written", () -> {
            StringWriter text = new StringWriter();
            Transformer identity = TransformerFactory.newInstance().newTransformer();
            identity.setOutputProperty(OutputKeys.INDENT, "yes");
            identity.transform(new DOMSource(parse(TEXT)), new StreamResult(text));
            return text;
        });
        show("schema", () -> {
            String schema = "<schema xmlns='" + XMLConstants.W3C_XML_SCHEMA_NS_URI + "'><element name='age' type='int'/></schema>";
            SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI).newSchema(new StreamSource(new StringReader(schema)))
                    .newValidator().validate(new StreamSource(new StringReader("<age>old</age>")));
            return "valid";
        });
        show("properties", () -> {
            Properties properties = new Properties();
            properties.setProperty("bird", "rook & crow");
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            properties.storeToXML(bytes, null);
            properties.clear();
            properties.loadFromXML(new ByteArrayInputStream(bytes.toByteArray()));
            return properties;
        });
    }
}
