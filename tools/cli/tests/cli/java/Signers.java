// Says who signed its own source in a jar.
import java.security.cert.X509Certificate;
import java.util.jar.*;

public class Signers {
    public static void main(String[] args) throws Exception {
        try (JarFile jar = new JarFile(args[0])) {
            JarEntry entry = jar.getJarEntry("Signers.java");
            jar.getInputStream(entry).readAllBytes();
            System.out.println(((X509Certificate) entry.getCertificates()[0]).getSubjectX500Principal());
        } catch (SecurityException e) {
            System.out.println(e.getMessage());
        }
    }
}
