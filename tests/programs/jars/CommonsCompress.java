// stress: no
// jars: commons-compress xz
import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.apache.commons.compress.archivers.*;
import org.apache.commons.compress.archivers.sevenz.*;
import org.apache.commons.compress.archivers.tar.*;
import org.apache.commons.compress.archivers.zip.*;
import org.apache.commons.compress.compressors.*;

/** Archives and compressors, found by name and by their first bytes. */
public class CommonsCompress {
    static final byte[] BODY = "row\n".repeat(100).getBytes();

    public static void main(String[] args) throws Exception {
        CompressorStreamFactory compressors = new CompressorStreamFactory();
        for (String kind : List.of("gz", "deflate", "lz4-framed", "snappy-framed")) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (TarArchiveOutputStream tar = new TarArchiveOutputStream(compressors.createCompressorOutputStream(kind, bytes))) {
                TarArchiveEntry entry = new TarArchiveEntry("notes/rows.txt");
                entry.setSize(BODY.length);
                entry.setModTime(0);
                tar.putArchiveEntry(entry);
                tar.write(BODY);
                tar.closeArchiveEntry();
            }
            InputStream expanded = compressors.createCompressorInputStream(new ByteArrayInputStream(bytes.toByteArray()));
            try (ArchiveInputStream in = new ArchiveStreamFactory().createArchiveInputStream(new BufferedInputStream(expanded))) {
                System.out.println(kind + " " + Arrays.hashCode(bytes.toByteArray()) + " " + in.getNextEntry().getName() + " " + in.readAllBytes().length);
            }
        }

        File file = File.createTempFile("rows", null);
        file.deleteOnExit();
        try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(file)) {
            ZipArchiveEntry entry = new ZipArchiveEntry("rows.txt");
            entry.setTime(1_000_000_000_000L);
            zip.putArchiveEntry(entry);
            zip.write(BODY);
            zip.closeArchiveEntry();
        }
        try (ZipFile zip = new ZipFile(file)) {
            System.out.println(Arrays.hashCode(Files.readAllBytes(file.toPath())) + " " + zip.getInputStream(zip.getEntry("rows.txt")).readAllBytes().length);
        }
        try (SevenZOutputFile seven = new SevenZOutputFile(file)) {
            seven.setContentMethods(List.of(new SevenZMethodConfiguration(SevenZMethod.LZMA2, new org.tukaani.xz.LZMA2Options(0))));
            SevenZArchiveEntry entry = new SevenZArchiveEntry();
            entry.setName("rows.txt");
            seven.putArchiveEntry(entry);
            seven.write(BODY);
            seven.closeArchiveEntry();
        }
        try (SevenZFile seven = new SevenZFile(file)) {
            System.out.println(file.length() + " " + seven.getNextEntry().getName() + " " + seven.read(new byte[1000]));
        }
    }
}
