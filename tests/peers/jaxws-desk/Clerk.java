import com.sun.net.httpserver.HttpServer;
import desk.*;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import javax.jws.WebService;
import javax.xml.ws.Endpoint;
import javax.xml.ws.soap.AddressingFeature;

/** Serves desk.wsdl, prints its port, and stops when its input closes. */
@WebService(endpointInterface = "desk.Desk", targetNamespace = "urn:desk",
        wsdlLocation = "desk/desk.wsdl", serviceName = "Desks", portName = "Front")
public class Clerk implements Desk {
    public String greet(String name) {
        return "Hello, " + name;
    }

    public static void main(String[] arguments) throws Exception {
        java.util.logging.LogManager.getLogManager().reset();
        HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        Endpoint.create(new Clerk(), new AddressingFeature(true, true)).publish(http.createContext("/desk"));
        http.start();
        System.out.println(http.getAddress().getPort());
        System.in.readAllBytes();
        System.exit(0);
    }
}
