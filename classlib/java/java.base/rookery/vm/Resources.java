package rookery.vm;

import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.ArrayList;
import java.util.List;
import rookery.reflect.LeftOut;
import sun.net.www.ParseUtil;

/** The files on the class path that are not classes. The builder copies them into the image. */
public final class Resources {
    public static final String PROTOCOL = "resource";

    private Resources() {}

    public static InputStream open(String name) {
        int index = find(name, 0);
        return index < 0 ? Catalogue.open(name) : open(index);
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
        if (Intrinsics.reaches("java/nio/file/Files", "walkFileTree") || Intrinsics.reaches("java/nio/file/Files", "walk")) {
            ClassFolders.locate(name, found);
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
        if (from == 0) {
            LeftOut.checkResource(wanted);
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

    /** Among resources of one name, each but the first has its index as a query. */
    private static URL locate(int index) {
        String name = Intrinsics.resourceNames()[index];
        String file = "/" + ParseUtil.encodePath(name, false) + (find(name, 0) == index ? "" : "?" + index);
        return url(file);
    }

    /** Where the class path's classes seem to come from. */
    public static URL root() {
        return url("/");
    }

    private static URL url(String file) {
        try {
            return new URL(PROTOCOL, "", -1, file, handler());
        } catch (MalformedURLException e) {
            throw new AssertionError(e);
        }
    }

    public static URLStreamHandler handler() {
        return new Handler();
    }

    private static final class Handler extends URLStreamHandler {
        @Override
        protected URLConnection openConnection(URL location) throws IOException {
            String name = ParseUtil.decode(location.getPath());
            int from = location.getQuery() == null ? 0 : Integer.parseUnsignedInt(location.getQuery());
            int index = name.startsWith("/") ? find(name.substring(1), from) : -1;
            if (index < 0) {
                throw new FileNotFoundException(location.toString());
            }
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
