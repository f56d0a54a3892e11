// The ordinary use of what the manual lists for streams, buffers, charsets, URLs, digests and checksums.
import java.io.*;
import java.math.*;
import java.net.*;
import java.nio.*;
import java.nio.charset.*;
import java.security.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.zip.*;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class OrdinaryData {
    static String exercise(ByteBuffer buffer) {
        buffer.putInt(1).putDouble(2.5).order(ByteOrder.LITTLE_ENDIAN).putShort((short) 3).putChar('c').put(new byte[] {4, 5, 6, 7}).flip();
        ByteBuffer tail = buffer.slice(12, 8).order(ByteOrder.LITTLE_ENDIAN);
        tail.asShortBuffer().put(2, (short) 9);
        ByteBuffer copy = ByteBuffer.allocate(20).put(buffer.duplicate()).flip();
        return buffer.getInt() + " " + tail.getChar(2) + " " + tail.getLong(0) + " " + buffer.compact().position() + " " + copy.getDouble(4) + " "
                + tail.isDirect() + " " + tail.hasArray() + " " + tail.asReadOnlyBuffer().asIntBuffer().isDirect() + " " + copy.mismatch(buffer.flip());
    }

    static long sum(Checksum checksum) {
        checksum.update("123456".getBytes());
        checksum.update(ByteBuffer.allocateDirect(3).put("789".getBytes()).flip());
        return checksum.getValue();
    }

    static String parts(URL url) {
        return url + " " + url.getHost() + " " + url.getPort() + " " + url.getDefaultPort() + " " + url.getPath() + " " + url.getRef();
    }

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("standard input", () -> new BufferedReader(new InputStreamReader(System.in)).readLine());
        show("standard output", () -> new PrintWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), "UTF-8")).printf("%s%n", "direct").checkError());
        show("readers", () -> new LineNumberReader(new StringReader("a\r\nb")).lines().toList() + " " + new StreamTokenizer(new StringReader("12")).nextToken());
        show("writers", () -> {
            StringWriter text = new StringWriter();
            try (BufferedWriter out = new BufferedWriter(text)) {
                out.append("line").append('s');
            }
            return text;
        });
        show("data streams", () -> {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            DataOutputStream out = new DataOutputStream(bytes);
            out.writeUTF("text");
            out.writeDouble(0.25);
            DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()));
            return in.readUTF() + in.readDouble();
        });
        show("pipes", () -> {
            PipedInputStream in = new PipedInputStream();
            PrintStream out = new PrintStream(new PipedOutputStream(in));
            new Thread(() -> out.append("piped").close()).start();
            return new String(in.readAllBytes());
        });
        show("File", () -> new File("/no/such", "file.txt").getParentFile().getName() + " " + new File("/no/such").exists() + " " + new File("/a b").toURI());
        show("File names", () -> new File("/no/x/../such").getCanonicalPath() + " " + new File("x").getAbsoluteFile().isAbsolute() + " " + new File("/no/such").list());
        show("File changes", () -> new File("/no/such").renameTo(new File("/no/other")) + " " + new File("/no/such").setReadOnly() + " " + new File("/no/such").getFreeSpace());
        show("BigInteger", () -> BigInteger.TWO.pow(89).subtract(BigInteger.ONE).isProbablePrime(10) + " " + BigInteger.valueOf(1000).nextProbablePrime());
        show("random primes", () -> BigInteger.probablePrime(40, new Random(1)) + " " + BigInteger.TEN.pow(30).sqrt());
        show("BigDecimal", () -> new BigDecimal("2").sqrt(MathContext.DECIMAL64) + " " + BigDecimal.ONE.divide(new BigDecimal(3), 4, RoundingMode.UP));
        show("URI", () -> URI.create("http://a/b/c?q#f").resolve("../d e".replace(" ", "%20")).getPath() + " " + new URI("x", "h", "/\u00e9 ", null).toASCIIString());
        show("URL coding", () -> URLEncoder.encode("a b&\u00e9", "UTF-8") + " " + URLDecoder.decode("a+b%26", StandardCharsets.UTF_8));
        show("web URLs", () -> parts(new URL(new URL("https://example.invalid:8443/a/b"), "../c#d")) + ", " + parts(new URL("ftp://example.invalid/x")));
        show("other URLs", () -> parts(new URL(new URL("jar:file:/lib.jar!/a/b"), "c")) + ", " + parts(new URL("mailto:me@example.invalid")));
        show("file URLs", () -> new File("/a b").toURI().toURL() + " " + new URL("file:/a").equals(new URL("file:///a")) + " " + new HashSet<>(List.of(new URL("file:/a"))));
        show("unknown URLs", () -> new URL("gopher://example.invalid/"));
        show("IDN", () -> IDN.toUnicode("xn--bcher-kva.example").length() + " " + IDN.toASCII("\u05d0\u05d1.Stra\u00dfe"));
        show("heap buffers", () -> exercise(ByteBuffer.allocate(32)));
        show("direct buffers", () -> exercise(ByteBuffer.allocateDirect(32)));
        show("a direct buffer's array", () -> ByteBuffer.allocateDirect(4).array());
        show("a direct buffer's limit", () -> ByteBuffer.allocateDirect(8).limit(3).getInt());
        show("a read-only direct buffer", () -> ByteBuffer.allocateDirect(4).asReadOnlyBuffer().putInt(1));
        show("other buffers", () -> CharBuffer.wrap("chars").subSequence(1, 3) + " " + DoubleBuffer.wrap(new double[] {1, 2}).get(1));
        show("charsets", () -> {
            List<String> encoded = new ArrayList<>();
            for (String name : List.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-32", "US-ASCII", "latin1", "ISO-8859-15", "windows-1252")) {
                byte[] bytes = "a\u20ac".getBytes(name);
                encoded.add(HexFormat.of().formatHex(bytes) + "/" + (int) new String(bytes, name).charAt(1));
            }
            return encoded;
        });
        show("decoders", () -> StandardCharsets.UTF_8.decode(ByteBuffer.allocateDirect(2).put((byte) 'o').put((byte) 'k').flip()));
        show("malformed input", () -> StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(new byte[] {-1})));
        show("MessageDigest", () -> HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest("abc".getBytes())));
        show("digest streams", () -> {
            DigestInputStream in = new DigestInputStream(new ByteArrayInputStream(new byte[3]), MessageDigest.getInstance("MD5"));
            return in.readAllBytes().length + " " + new BigInteger(1, in.getMessageDigest().digest()).toString(16);
        });
        show("HMAC", () -> {
            List<String> codes = new ArrayList<>();
            for (String name : List.of("HmacSHA256", "HmacSHA3-256")) {
                Mac mac = Mac.getInstance(name);
                mac.init(new SecretKeySpec("key".getBytes(), name));
                codes.add(Base64.getEncoder().encodeToString(mac.doFinal("text".getBytes())));
            }
            return codes;
        });
        show("doPrivileged", () -> AccessController.doPrivileged((PrivilegedAction<String>) () -> "ran", AccessController.getContext()));
        show("checksums", () -> sum(new CRC32()) + " " + sum(new CRC32C()) + " " + sum(new Adler32()));
    }
}
