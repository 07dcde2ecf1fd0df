import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.axis.configuration.XMLStringProvider;
import org.apache.axis.transport.http.SimpleAxisServer;

/** Serves what WSDL2Java left in the working directory. It prints its port, and stops when its input ends. */
public class Server {
    public static void main(String[] arguments) throws Exception {
        String transport = "<transport name='SimpleHTTP'><requestFlow>"
            + "<handler type='java:org.apache.axis.handlers.http.URLMapper'/></requestFlow></transport>";
        String deployment = Files.readString(Path.of("archive/deploy.wsdd"));
        SimpleAxisServer server = new SimpleAxisServer();
        server.setMyConfig(new XMLStringProvider(deployment.replace("</deployment>", transport + "</deployment>")));
        server.setServerSocket(new ServerSocket(0, 0, InetAddress.getLoopbackAddress()));
        server.start(true);
        System.out.println(server.getServerSocket().getLocalPort());
        System.in.read();
        System.exit(0);
    }
}
