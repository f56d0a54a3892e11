package sun.nio.fs;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The host never speaks first, so a daemon lists the watched folders again and again. */
final class FolderWatcher extends AbstractWatchService implements Runnable {
    private static final int PERIOD_MILLIS = 10;

    /** By the identity of their folders. */
    private final Map<Object, Key> keys = new LinkedHashMap<>();

    FolderWatcher() {
        Thread thread = new Thread(this, "FileSystemWatchService");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    WatchKey register(Path folder, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) throws IOException {
        List<WatchEvent.Kind<?>> kinds = new ArrayList<>();
        for (WatchEvent.Kind<?> kind : events) {
            if (kind == StandardWatchEventKinds.ENTRY_CREATE || kind == StandardWatchEventKinds.ENTRY_DELETE
                    || kind == StandardWatchEventKinds.ENTRY_MODIFY) {
                kinds.add(kind);
            } else if (Objects.requireNonNull(kind, "An element in event set is 'null'") != StandardWatchEventKinds.OVERFLOW) {
                throw new UnsupportedOperationException(kind.name());
            }
        }
        if (kinds.isEmpty()) {
            throw new IllegalArgumentException("No events to register");
        }
        for (WatchEvent.Modifier modifier : modifiers) {
            if (!modifier.name().equals("HIGH") && !modifier.name().equals("MEDIUM") && !modifier.name().equals("LOW")) {
                throw new UnsupportedOperationException("Modifier not supported");
            }
        }
        synchronized (keys) {
            if (!isOpen()) {
                throw new ClosedWatchServiceException();
            }
            Object identity = Files.readAttributes(folder, BasicFileAttributes.class).fileKey();
            if (!keys.containsKey(identity)) {
                keys.put(identity, new Key(folder, identity));
            }
            keys.get(identity).kinds = kinds;
            return keys.get(identity);
        }
    }

    @Override
    void implClose() {
        synchronized (keys) {
            keys.clear();
        }
    }

    @Override
    public void run() {
        while (isOpen()) {
            try {
                Thread.sleep(PERIOD_MILLIS);
            } catch (InterruptedException ignored) {
                // Only closing ends it.
            }
            synchronized (keys) {
                new ArrayList<>(keys.values()).forEach(Key::compare);
            }
        }
    }

    private final class Key extends AbstractWatchKey {
        private final Object identity;
        private Map<Path, List<Object>> entries;
        private volatile boolean isCancelled;
        List<WatchEvent.Kind<?>> kinds;

        Key(Path folder, Object identity) throws IOException {
            super(folder, FolderWatcher.this);
            this.identity = identity;
            entries = list();
        }

        private Map<Path, List<Object>> list() throws IOException {
            Map<Path, List<Object>> found = new LinkedHashMap<>();
            try (DirectoryStream<Path> paths = Files.newDirectoryStream(watchable())) {
                for (Path path : paths) {
                    try {
                        BasicFileAttributes state = Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
                        found.put(path.getFileName(), state.isDirectory() ? List.of() : List.of(state.size(), state.lastModifiedTime()));
                    } catch (NoSuchFileException e) {
                        // It has just gone.
                    }
                }
            }
            return found;
        }

        void compare() {
            Map<Path, List<Object>> before = entries;
            try {
                entries = list();
            } catch (IOException | DirectoryIteratorException e) {
                entries = Map.of();
                cancel();
            }
            before.keySet().forEach(name -> report(StandardWatchEventKinds.ENTRY_DELETE, name, !entries.containsKey(name)));
            entries.forEach((name, state) -> {
                List<Object> old = before.get(name);
                report(StandardWatchEventKinds.ENTRY_CREATE, name, old == null);
                report(StandardWatchEventKinds.ENTRY_MODIFY, name, old == null ? !state.isEmpty() && !state.get(0).equals(0L) : !old.equals(state));
            });
            if (!isValid()) {
                signal();
            }
        }

        private void report(WatchEvent.Kind<?> kind, Path name, boolean hasHappened) {
            if (hasHappened && kinds.contains(kind)) {
                signalEvent(kind, name);
            }
        }

        /** It takes no lock, since {@code reset} asks while it holds the key's own. */
        @Override
        public boolean isValid() {
            return !isCancelled && isOpen();
        }

        @Override
        public void cancel() {
            isCancelled = true;
            synchronized (keys) {
                keys.remove(identity, this);
            }
        }
    }
}
