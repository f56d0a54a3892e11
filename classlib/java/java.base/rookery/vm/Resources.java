package rookery.vm;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.ArrayList;
import java.util.List;

/** The files on the class path that are not classes. The builder copies them into the image. */
public final class Resources {
    private Resources() {}

    public static InputStream open(String name) {
        int index = find(name, 0);
        return index < 0 ? null : open(index);
    }

    public static URL locate(String name) {
        int index = find(name, 0);
        return index < 0 ? null : locate(index);
    }

    public static List<URL> locateAll(String name) {
        List<URL> found = new ArrayList<>();
        for (int index = find(name, 0); index >= 0; index = find(name, index + 1)) {
            found.add(locate(index));
        }
        return found;
    }

    /** The contents of every resource of a name. They are read-only. */
    public static List<byte[]> contents(String name) {
        List<byte[]> found = new ArrayList<>();
        for (int index = find(name, 0); index >= 0; index = find(name, index + 1)) {
            found.add(Intrinsics.resourceContents()[index]);
        }
        return found;
    }

    private static int find(String name, int from) {
        String[] names = Intrinsics.resourceNames();
        String wanted = withoutDots("/".concat(name)).substring(1);
        for (int index = from; index < names.length; index++) {
            if (names[index].equals(wanted)) {
                return index;
            }
        }
        return -1;
    }

    private static String withoutDots(String path) {
        path = path.replace("/./", "/");
        for (int up; (up = path.indexOf("/../")) > 0; ) {
            path = path.substring(0, path.lastIndexOf('/', up - 1)).concat(path.substring(up + 3));
        }
        return path;
    }

    private static InputStream open(int index) {
        return new ByteArrayInputStream(Intrinsics.resourceContents()[index]);
    }

    private static URL locate(int index) {
        try {
            return new URL("resource", null, -1, "/".concat(Intrinsics.resourceNames()[index]), new Handler(index));
        } catch (MalformedURLException e) {
            throw new AssertionError(e);
        }
    }

    private static final class Handler extends URLStreamHandler {
        private final int index;

        Handler(int index) {
            this.index = index;
        }

        @Override
        protected InetAddress getHostAddress(URL url) {
            return null;
        }

        @Override
        protected URLConnection openConnection(URL location) {
            return new URLConnection(location) {
                @Override
                public void connect() {}

                @Override
                public InputStream getInputStream() {
                    return open(index);
                }

                @Override
                public long getContentLengthLong() {
                    return Intrinsics.resourceContents()[index].length;
                }
            };
        }
    }
}
