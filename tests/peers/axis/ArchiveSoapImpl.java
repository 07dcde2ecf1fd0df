package archive;

import java.rmi.RemoteException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Each operation checks what it decoded, and faults if that is wrong. */
public class ArchiveSoapImpl implements Archive_PortType {
    private static void expect(boolean holds) throws RemoteException {
        if (!holds) {
            throw new RemoteException("decoded something else");
        }
    }

    public Book[] shelve(Book[] books, int shelf) throws RemoteException {
        Book first = new Book("a <é>", new Author("Ada", 1815), new String[] {"x", "y"});
        expect(shelf == 7 && Arrays.equals(books, new Book[] {first, new Book("b", null, new String[0])}));
        return new Book[] {books[0], books[1], books[0]};
    }

    public Book find(String title) throws Lost {
        throw new Lost(title, 3);
    }

    public int[][] turn(int[][] grid) throws RemoteException {
        expect(Arrays.deepEquals(grid, new int[][] {{1, 2}, {3}}));
        return new int[][] {grid[1], grid[0]};
    }

    public HashMap<String, String> look(HashMap query) throws RemoteException {
        expect(query.equals(Map.of("year", 1843)));
        return new HashMap<>(Map.of("title", "Notes"));
    }
}
