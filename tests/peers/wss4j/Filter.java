import java.io.*;
import java.nio.charset.StandardCharsets;
import java.security.KeyStore;
import java.util.*;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.w3c.dom.Document;

/**
 * Runs the jobs in a file, one to a line: `verify FILE`, which prints the names of the signed parts, or
 * `sign FILE KEY REFERENCE SIGNATURE-URI DIGEST-URI`, which replaces the file. Keys are KEY.p12 in the working folder.
 */
public class Filter {
    private static final String PASSPHRASE = "hunter2";

    public static void main(String[] arguments) throws Exception {
        WSSConfig.setAddJceProviders(false);
        org.apache.xml.security.Init.init();
        WSSConfig.init();
        Merlin keys = new Merlin();
        keys.setKeyStore(keyStore());
        for (String line : java.nio.file.Files.readAllLines(new File(arguments[0]).toPath(), StandardCharsets.UTF_8)) {
            String[] job = line.split(" ");
            DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
            parsers.setNamespaceAware(true);
            Document document = parsers.newDocumentBuilder().parse(new File(job[1]));
            System.out.println(job[0].equals("sign") ? sign(document, keys, job) : verify(document, keys));
        }
    }

    private static KeyStore keyStore() throws Exception {
        KeyStore all = KeyStore.getInstance("JKS");
        all.load(null, null);
        KeyStore.PasswordProtection protection = new KeyStore.PasswordProtection(PASSPHRASE.toCharArray());
        for (String name : List.of("rsa", "ec")) {
            KeyStore one = KeyStore.getInstance(new File(name + ".p12"), PASSPHRASE.toCharArray());
            all.setEntry(name, one.getEntry(one.aliases().nextElement(), protection), protection);
        }
        return all;
    }

    private static String sign(Document document, Merlin keys, String[] job) throws Exception {
        WSSecHeader header = new WSSecHeader();
        header.insertSecurityHeader(document);
        new WSSecTimestamp().build(document, header);
        WSSecSignature signature = new WSSecSignature();
        signature.setUserInfo(job[2], PASSPHRASE);
        signature.setKeyIdentifierType(WSConstants.class.getField(job[3]).getInt(null));
        signature.setSignatureAlgorithm(job[4]);
        signature.setDigestAlgo(job[5]);
        signature.setParts(List.of(
                new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, ""),
                new WSEncryptionPart("Body", document.getDocumentElement().getNamespaceURI(), "")));
        signature.build(document, keys, header);
        TransformerFactory.newInstance().newTransformer().transform(new DOMSource(document), new StreamResult(new File(job[1])));
        return "signed";
    }

    private static String verify(Document document, Merlin keys) {
        TreeSet<String> names = new TreeSet<>();
        try {
            for (WSSecurityEngineResult result : new WSSecurityEngine().processSecurityHeader(document, null, null, keys)) {
                if (result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS) instanceof List<?> references) {
                    references.forEach(reference -> names.add(((WSDataRef) reference).getName().getLocalPart()));
                }
            }
        } catch (WSSecurityException error) {
            return "refused: " + error.getMessage().replace('\n', ' ');
        }
        return String.join(" ", names);
    }
}
