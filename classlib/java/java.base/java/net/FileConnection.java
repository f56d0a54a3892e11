package java.net;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import sun.net.www.ParseUtil;

/** Reads a {@code file:} URL. The JDK's own would bring collation and MIME types into every program with a URL. */
final class FileConnection extends URLConnection {
    private final File file;
    private InputStream contents;

    FileConnection(URL url) {
        super(url);
        file = new File(ParseUtil.decode(url.getPath()));
    }

    @Override
    public synchronized void connect() throws IOException {
        if (!connected) {
            String[] names = file.list();
            contents = names == null ? new BufferedInputStream(new FileInputStream(file))
                    : new ByteArrayInputStream(String.join("\n", names).concat(names.length == 0 ? "" : "\n").getBytes());
            connected = true;
        }
    }

    @Override
    public synchronized InputStream getInputStream() throws IOException {
        connect();
        return contents;
    }

    @Override
    public long getContentLengthLong() {
        return file.length();
    }

    @Override
    public long getLastModified() {
        return file.lastModified() / 1000 * 1000;
    }

    @Override
    public String getContentType() {
        String type = file.isDirectory() ? "text/plain" : guessContentTypeFromName(file.getName());
        return type == null ? "content/unknown" : type;
    }
}
