import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import javax.xml.bind.JAXBContext;

/** Times warm JAXB on documents of the storage contract. Prints `file-name microseconds` lines. */
public final class Jaxb {
    private static void time(String name, Callable<Object> work) throws Exception {
        double best = Double.MAX_VALUE;
        // The early batches warm the JIT, and only the best one counts.
        for (int batch = 0; batch < 150; batch++) {
            long start = System.nanoTime();
            int runs = 0;
            for (; System.nanoTime() - start < 20_000_000; runs++) work.call();
            best = Math.min(best, (System.nanoTime() - start) / 1000.0 / runs);
        }
        System.out.println(name + " " + best);
    }

    public static void main(String[] files) throws Exception {
        var context = JAXBContext.newInstance("storage");
        var unmarshaller = context.createUnmarshaller();
        var marshaller = context.createMarshaller();
        for (String file : files) {
            byte[] xml = Files.readAllBytes(Path.of(file));
            String name = Path.of(file).getFileName().toString();
            Object value = unmarshaller.unmarshal(new ByteArrayInputStream(xml));
            time(name + "-decode", () -> unmarshaller.unmarshal(new ByteArrayInputStream(xml)));
            time(name + "-encode", () -> {
                var output = new ByteArrayOutputStream();
                marshaller.marshal(value, output);
                return output;
            });
        }
    }
}
