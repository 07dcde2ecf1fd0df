import desk.*;
import java.net.URL;
import javax.xml.ws.soap.AddressingFeature;
import javax.xml.ws.soap.SOAPFaultException;

/** Calls the service whose contract is at the URL in its argument: as the policy says, and then against it. */
public class Guest {
    public static void main(String[] arguments) throws Exception {
        Desks desks = new Desks(new URL(arguments[0]));
        System.out.println(desks.getFront().greet("Java"));
        try {
            desks.getFront(new AddressingFeature(false)).greet("Java");
        } catch (SOAPFaultException error) {
            System.out.println(error.getFault().getFaultCodeAsQName().getLocalPart());
        }
    }
}
