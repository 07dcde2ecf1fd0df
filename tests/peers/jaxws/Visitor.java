import gallery.*;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import javax.xml.ws.Holder;
import javax.xml.ws.soap.MTOMFeature;

/** Calls the gallery at the second argument by the contract at the first, and checks what it decodes. */
public class Visitor {
    public static void main(String[] arguments) throws Exception {
        Galleries galleries = new Galleries(new File(arguments[0]).toURI().toURL());
        Gallery gallery = Client.at(arguments[1], galleries.getMain());
        Frame order = new Frame();
        order.setNotes(Workshop.attachment("oak"));
        Holder<Framed> result = new Holder<>();
        Holder<byte[]> preview = new Holder<>();
        gallery.frame(order, Workshop.DATA, result, preview);
        Client.expect(List.of(Workshop.text(result.value.getBill()), Arrays.toString(preview.value)),
                "for oak", Arrays.toString(Workshop.FLIPPED));
        System.out.println("attachments");

        order.setNotes(Workshop.attachment("tin"));
        Client.raised(Rejection.class, () -> gallery.frame(order, Workshop.DATA, result, preview));
        System.out.println("fault");

        Holder<Picture> picture = new Holder<>(new Picture());
        picture.value.setValue(Workshop.DATA);
        Client.at(arguments[1], galleries.getMain(new MTOMFeature(true, 0))).flip(picture);
        Client.expect(List.of(Arrays.toString(picture.value.getValue())), Arrays.toString(Workshop.FLIPPED));
        System.out.println("mtom");
    }
}
