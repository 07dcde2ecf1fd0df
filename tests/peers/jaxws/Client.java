import depot.*;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.util.List;
import javax.xml.namespace.QName;
import javax.xml.soap.SOAPConstants;
import javax.xml.ws.BindingProvider;
import javax.xml.ws.Holder;
import javax.xml.ws.soap.AddressingFeature;
import javax.xml.ws.soap.MTOMFeature;
import javax.xml.ws.soap.SOAPFaultException;

/** Calls the server at the second argument by the contract at the first, and checks what it decodes. */
public class Client {
    static final byte[] DATA = {0, -1, 13, 10};
    static final QName SERVER = new QName(SOAPConstants.URI_NS_SOAP_1_1_ENVELOPE, "Server");

    interface Attempt {
        void run() throws Exception;
    }

    static void expect(List<?> decoded, Object... expected) {
        if (!decoded.equals(List.of(expected))) throw new AssertionError(decoded + " is not " + List.of(expected));
    }

    static <T extends Exception> T raised(Class<T> type, Attempt attempt) {
        try {
            attempt.run();
        } catch (Exception error) {
            if (type.isInstance(error)) return type.cast(error);
            throw new AssertionError(error);
        }
        throw new AssertionError("no " + type);
    }

    static <T> T at(String address, T port) {
        ((BindingProvider) port).getRequestContext().put(BindingProvider.ENDPOINT_ADDRESS_PROPERTY, address);
        return port;
    }

    static void expectQuota(Attempt attempt, long used) {
        StorageFault fault = raised(StorageFault.class, attempt);
        QuotaFaultType quota = (QuotaFaultType) fault.getFaultInfo();
        expect(List.of(fault.getMessage(), quota.getVolume(), quota.getLimit(), quota.getUsed()),
                "Over quota", "main", 5_000_000_000L, used);
        DeviceFaultType array = (DeviceFaultType) quota.getFaultCause().get(0);
        DeviceFaultType disk = (DeviceFaultType) array.getFaultCause().get(0);
        expect(List.of(array.getDevice(), disk.getDevice(), disk.getDescription()), "md0", "sdb", List.of("Bad block"));
        expect(List.of(disk.getTimestamp().toXMLFormat()), "2026-03-01T12:00:00.5+01:00");
    }

    static void expectUndeclared(Attempt attempt, QName code) {
        var fault = raised(SOAPFaultException.class, attempt).getFault();
        expect(List.of(fault.getFaultCodeAsQName(), fault.getFaultString()), code, "Not in the contract");
    }

    static void check(String name, Depot depot, QName code) throws Exception {
        expect(List.of(depot.put("a <é> & 日本", DATA)), 41L);
        DeviceFaultType device = raised(DeviceFault.class, () -> depot.put("device", DATA)).getFaultInfo();
        expect(List.of(device.getDevice(), device.isTransient(), device.getDescription()), "sda", true, List.of("Offline"));
        expectQuota(() -> depot.put("quota", DATA), DATA.length);
        expectUndeclared(() -> depot.put("undeclared", DATA), code);

        depot.remark(name);
        Holder<Blob> blob = new Holder<>();
        Holder<Integer> cost = new Holder<>();
        depot.get("k", "acme", blob, cost);
        expect(List.of(new String(blob.value.getData(), StandardCharsets.UTF_8), cost.value), "k\r\nacme\r\n" + name, 3);
        System.out.println(name);
    }

    public static void main(String[] arguments) throws Exception {
        Depots depots = new Depots(new File(arguments[0]).toURI().toURL());
        check("11", at(arguments[1], depots.getEleven()), SERVER);
        check("12", at(arguments[1], depots.getTwelve()), SOAPConstants.SOAP_RECEIVER_FAULT);
        check("mtom 11", at(arguments[1], depots.getEleven(new MTOMFeature(true, 0))), SERVER);
        check("mtom 12", at(arguments[1], depots.getTwelve(new MTOMFeature(true, 0))), SOAPConstants.SOAP_RECEIVER_FAULT);
        check("addressing", at(arguments[1], depots.getEleven(new AddressingFeature(true, true))), SERVER);

        Ledger ledger = at(arguments[1], depots.getRpc());
        expect(List.of(ledger.reserve("main", 1)), 4_999_999_999L);
        expectQuota(() -> ledger.reserve("main", 6_000_000_000L), 6_000_000_000L);
        expectUndeclared(() -> ledger.reserve("undeclared", 1), SERVER);
        System.out.println("rpc");
    }
}
