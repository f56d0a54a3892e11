// jars: commons-codec
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.commons.codec.StringEncoder;
import org.apache.commons.codec.binary.*;
import org.apache.commons.codec.digest.*;
import org.apache.commons.codec.language.*;
import org.apache.commons.codec.net.*;

public class CommonsCodec {
    public static void main(String[] args) throws Exception {
        String text = "Gr\u00fc\u00dfe, 512 cores & no shared memory";
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        System.out.println(Base64.encodeBase64URLSafeString(bytes) + " " + new Base32(true).encodeAsString(bytes));
        System.out.println(Hex.encodeHexString(StringUtils.getBytesUtf16Le("\u20ac")) + " " + Hex.decodeHex("7f80")[1] + " "
                + BinaryCodec.toAsciiString(new byte[] {5}) + " " + new Base16().encodeToString(new byte[] {-85}));
        byte[] decoded = new Base64InputStream(new ByteArrayInputStream(Base64.encodeBase64Chunked(bytes))).readAllBytes();
        System.out.println(StringUtils.newStringUtf8(decoded));

        System.out.println(DigestUtils.md5Hex(text) + " " + DigestUtils.sha1Hex(text));
        System.out.println(DigestUtils.sha256Hex(text) + " " + DigestUtils.sha3_224Hex(text));
        System.out.println(DigestUtils.sha512Hex(text));
        System.out.println(new HmacUtils(HmacAlgorithms.HMAC_SHA_256, "key").hmacHex(text));
        XXHash32 xx = new XXHash32();
        PureJavaCrc32C crc = new PureJavaCrc32C();
        xx.update(bytes, 0, bytes.length);
        crc.update(bytes, 0, bytes.length);
        System.out.println(MurmurHash3.hash32x86(bytes) + " " + MurmurHash3.hash128x64(bytes)[1] + " "
                + MurmurHash2.hash64(text) + " " + xx.getValue() + " " + crc.getValue() + " " + UnixCrypt.crypt("secret", "xx"));

        for (StringEncoder encoder : List.of(new Soundex(), new RefinedSoundex(), new Metaphone(), new DoubleMetaphone(),
                new Caverphone2(), new Nysiis(), new ColognePhonetic(), new MatchRatingApproachEncoder(),
                new DaitchMokotoffSoundex())) {
            System.out.println(encoder.getClass().getSimpleName() + " " + encoder.encode("Schwarzenegger"));
        }
        for (StringEncoder encoder : List.of(new URLCodec(), new QuotedPrintableCodec(), new BCodec(), new QCodec())) {
            System.out.println(encoder.encode(text));
        }
    }
}
