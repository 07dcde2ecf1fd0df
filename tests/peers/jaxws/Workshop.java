import gallery.*;
import java.io.*;
import java.util.Arrays;
import javax.activation.DataHandler;
import javax.activation.DataSource;
import javax.jws.WebService;
import javax.xml.ws.Holder;

/** Serves gallery.wsdl. */
@WebService(endpointInterface = "gallery.Gallery", targetNamespace = "urn:gallery",
        wsdlLocation = "gallery.wsdl", serviceName = "Galleries", portName = "Main")
public class Workshop implements Gallery {
    static final byte[] DATA = {0, -1, 13, 10};
    static final byte[] FLIPPED = {10, 13, -1, 0};

    static DataHandler attachment(String text) {
        return new DataHandler(new DataSource() {
            public InputStream getInputStream() { return new ByteArrayInputStream(text.getBytes()); }
            public OutputStream getOutputStream() { throw new UnsupportedOperationException(); }
            public String getContentType() { return "application/octet-stream"; }
            public String getName() { return "text"; }
        });
    }

    static String text(DataHandler attachment) {
        try {
            return new String(attachment.getInputStream().readAllBytes());
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public void frame(Frame order, byte[] photo, Holder<Framed> result, Holder<byte[]> preview) {
        Server.expect(Arrays.equals(photo, DATA), Arrays.toString(photo));
        String notes = text(order.getNotes());
        result.value = new Framed();
        result.value.setBill(attachment("for " + notes));
        preview.value = FLIPPED;
    }

    public int caption(int id, String caption) {
        return caption.length();
    }

    public void flip(Holder<Picture> picture) {
        Server.expect(Arrays.equals(picture.value.getValue(), DATA), Arrays.toString(picture.value.getValue()));
        picture.value.setValue(FLIPPED);
    }
}
