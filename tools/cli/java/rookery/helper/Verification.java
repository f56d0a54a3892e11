package rookery.helper;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Has HotSpot verify classes by linking them. Nothing is initialised, so none of their code runs. */
final class Verification extends ClassLoader {
    private final Channel channel;
    private final Set<String> suspects = new HashSet<>();

    Verification(Channel channel) {
        super(getPlatformClassLoader());
        this.channel = channel;
    }

    void run() throws IOException {
        List<String> names = channel.readTexts();
        suspects.addAll(names);
        for (String name : names) {
            try {
                link(loadClass(name, false));
            } catch (NoClassDefFoundError | ClassNotFoundException | SecurityException absence) {
                channel.send("unlinkable", name, absence);
            } catch (LinkageError refusal) {
                channel.send("refused", name, refusal);
            }
        }
    }

    /** Reflection links a class, then loads the types of its members, which need not exist. */
    private static void link(Class<?> type) {
        try {
            type.getConstructors();
        } catch (NoClassDefFoundError either) {
            type.getFields();
        }
    }

    /** A suspect is checked even where the JDK has a class of that name, in a module that we do not link. */
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!suspects.contains(name)) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        try {
            channel.send("load", name);
            byte[] bytes = channel.readBytes();
            if (bytes.length == 0) {
                throw new ClassNotFoundException(name);
            }
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
