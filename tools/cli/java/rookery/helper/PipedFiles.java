package rookery.helper;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.JavaFileObject.Kind;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;

/**
 * Sources come from {@code rookery} and classes go to it, so that it alone decodes text and knows
 * exactly what a compilation depends on.
 */
final class PipedFiles extends ForwardingJavaFileManager<JavaFileManager> {
    private final Channel channel;

    PipedFiles(JavaFileManager others, Channel channel) {
        super(others);
        this.channel = channel;
    }

    static String qualify(String packageName, String simpleName) {
        return packageName.isEmpty() ? simpleName : packageName + "." + simpleName;
    }

    /** As with {@code java Main.java}, the program's public class need not be named after its file. */
    static JavaFileObject program(String path, String text) {
        return new Piped(path, Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean lenient) {
                return text;
            }

            @Override
            public boolean isNameCompatible(String simpleName, Kind kind) {
                return kind == Kind.SOURCE && !simpleName.endsWith("-info");
            }
        };
    }

    @Override
    public boolean hasLocation(Location location) {
        return location == StandardLocation.SOURCE_PATH || super.hasLocation(location);
    }

    @Override
    public boolean contains(Location location, FileObject file) throws IOException {
        return file instanceof Piped ? location == StandardLocation.SOURCE_PATH : super.contains(location, file);
    }

    @Override
    public boolean isSameFile(FileObject a, FileObject b) {
        return a instanceof Piped || b instanceof Piped ? a.toUri().equals(b.toUri()) : super.isSameFile(a, b);
    }

    @Override
    public Iterable<JavaFileObject> list(Location location, String packageName, Set<Kind> kinds, boolean recurse)
            throws IOException {
        if (location != StandardLocation.SOURCE_PATH) {
            return super.list(location, packageName, kinds, recurse);
        }
        channel.send("list", packageName);
        List<String> simpleNames = channel.readTexts();
        List<String> paths = channel.readTexts();
        List<JavaFileObject> siblings = new ArrayList<>();
        for (int i = 0; i < paths.size(); i++) {
            siblings.add(new Sibling(paths.get(i), qualify(packageName, simpleNames.get(i))));
        }
        return siblings;
    }

    @Override
    public String inferBinaryName(Location location, JavaFileObject file) {
        return file instanceof Sibling sibling ? sibling.className : super.inferBinaryName(location, file);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(Location location, String className, Kind kind, FileObject source) {
        return new Piped(className + kind.extension, kind) {
            @Override
            public OutputStream openOutputStream() {
                return new ByteArrayOutputStream() {
                    @Override
                    public void close() throws IOException {
                        channel.send("class", className, toByteArray());
                    }
                };
            }
        };
    }

    private static class Piped extends SimpleJavaFileObject {
        private final String path;

        Piped(String path, Kind kind) {
            super(uri(path), kind);
            this.path = path;
        }

        private static URI uri(String path) {
            try {
                return new URI("piped", "", "/" + path, null, null);
            } catch (URISyntaxException impossible) {
                throw new AssertionError(impossible);
            }
        }

        /** The path as the user gave it, for diagnostics. */
        @Override
        public String getName() {
            return path;
        }
    }

    private final class Sibling extends Piped {
        final String className;
        private String text;

        Sibling(String path, String className) {
            super(path, Kind.SOURCE);
            this.className = className;
        }

        @Override
        public CharSequence getCharContent(boolean lenient) throws IOException {
            if (text == null) {
                channel.send("read", className);
                text = channel.readText();
            }
            return text;
        }
    }
}
