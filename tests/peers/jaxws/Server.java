import com.sun.net.httpserver.HttpServer;
import depot.*;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import javax.jws.WebService;
import javax.xml.datatype.DatatypeFactory;
import javax.xml.ws.Endpoint;
import javax.xml.ws.Holder;
import javax.xml.ws.WebServiceFeature;
import javax.xml.ws.soap.AddressingFeature;
import javax.xml.ws.soap.MTOMFeature;
import javax.xml.ws.soap.SOAPBinding;

/** Serves depot.wsdl and gallery.wsdl, prints its port, and stops when its input closes. */
public class Server {
    static void expect(boolean holds, Object decoded) {
        if (!holds) throw new AssertionError("the Java server decoded " + decoded);
    }

    static <T extends BaseFaultType> T described(T fault, String description) {
        fault.setTimestamp(DatatypeFactory.newDefaultInstance().newXMLGregorianCalendar("2026-03-01T12:00:00.5+01:00"));
        fault.getDescription().add(description);
        return fault;
    }

    static DeviceFaultType device(String name, String description) {
        DeviceFaultType fault = described(new DeviceFaultType(), description);
        fault.setDevice(name);
        fault.setTransient(true);
        return fault;
    }

    static StorageFault overQuota(String volume, long used) {
        DeviceFaultType array = device("md0", "Degraded");
        array.getFaultCause().add(device("sdb", "Bad block"));
        QuotaFaultType quota = described(new QuotaFaultType(), "Over quota");
        quota.setVolume(volume);
        quota.setLimit(5_000_000_000L);
        quota.setUsed(used);
        quota.getFaultCause().add(array);
        return new StorageFault("Over quota", quota);
    }

    @WebService(endpointInterface = "depot.Depot", targetNamespace = "urn:example:depot")
    public static class Store implements Depot {
        private volatile String remark = "";

        public long put(String key, byte[] data) throws DeviceFault, StorageFault {
            expect(Arrays.equals(data, new byte[] {0, -1, 13, 10}), Arrays.toString(data));
            switch (key) {
                case "device":
                    throw new DeviceFault("Offline", device("sda", "Offline"));
                case "quota":
                    throw overQuota("main", data.length);
                case "unstamped":
                    DeviceFaultType unstamped = device("sda", "Offline");
                    unstamped.setTimestamp(null);
                    throw new DeviceFault("Offline", unstamped);
                case "undeclared":
                    throw new IllegalStateException("Not in the contract");
                default:
                    expect(key.equals("a <é> & 日本"), key);
                    return 41;
            }
        }

        public void get(String key, String tenant, Holder<Blob> blob, Holder<Integer> cost) {
            blob.value = new Blob();
            blob.value.setData(String.join("\r\n", key, tenant, remark).getBytes(StandardCharsets.UTF_8));
            cost.value = 3;
        }

        public void remark(String text) {
            remark = text;
        }
    }

    // Only the contract has the namespace of the rpc wrappers.
    @WebService(endpointInterface = "depot.Ledger", targetNamespace = "urn:example:depot",
            wsdlLocation = "depot.wsdl", serviceName = "Depots", portName = "Rpc")
    public static class Books implements Ledger {
        public long reserve(String volume, long bytes) throws StorageFault {
            if (volume.equals("undeclared")) throw new IllegalStateException("Not in the contract");
            if (bytes > 5_000_000_000L) throw overQuota(volume, bytes);
            expect(volume.equals("main"), volume);
            return 5_000_000_000L - bytes;
        }
    }

    static void publish(HttpServer http, String path, String binding, Object service, WebServiceFeature... features) {
        Endpoint.create(binding, service, features).publish(http.createContext(path));
    }

    public static void main(String[] arguments) throws Exception {
        // It would log each fault that the tests ask for.
        java.util.logging.LogManager.getLogManager().reset();
        HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        String eleven = SOAPBinding.SOAP11HTTP_BINDING;
        String twelve = "http://java.sun.com/xml/ns/jaxws/2003/05/soap/bindings/HTTP/";
        publish(http, "/11", eleven, new Store());
        publish(http, "/12", twelve, new Store());
        publish(http, "/mtom", eleven, new Store(), new MTOMFeature(true, 0));
        publish(http, "/addressing", eleven, new Store(), new AddressingFeature(true, true));
        publish(http, "/rpc", eleven, new Books());
        publish(http, "/gallery", eleven, new Workshop());
        publish(http, "/gallery-mtom", eleven, new Workshop(), new MTOMFeature(true, 0));
        publish(http, "/12-mtom", twelve, new Store(), new MTOMFeature(true, 0));
        http.start();
        System.out.println(http.getAddress().getPort());
        System.in.readAllBytes();
        System.exit(0);
    }
}
