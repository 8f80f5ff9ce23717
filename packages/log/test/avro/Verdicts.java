import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** For each line of a file, an old and a new schema with a tab between, prints whether the new can read the old. */
public class Verdicts {
  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      String[] pair = line.split("\t");
      Schema writer = new Schema.Parser().parse(pair[0]);
      Schema reader = new Schema.Parser().parse(pair[1]);
      System.out.println(SchemaCompatibility.checkReaderWriterCompatibility(reader, writer).getType());
    }
  }
}
