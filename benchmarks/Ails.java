// Runs AILS-II (Máximo, Cordeau and Nascimento, 2024) on a file, and writes its best plan as a .sol file.
// Arguments: the instance, the plan, the seconds. Its own classes must be on the CLASSPATH. It takes no seed.

import Data.Instance;
import SearchMethod.AILSII;
import SearchMethod.InputParameters;
import java.nio.file.Files;
import java.nio.file.Path;

public class Ails {
    public static void main(String[] given) throws Exception {
        // It stops once the whole seconds that have passed exceed its limit.
        String limit = String.valueOf(Double.parseDouble(given[2]) - 0.5);
        InputParameters parameters = new InputParameters();
        parameters.readingInput(new String[] {"-file", given[0], "-limit", limit, "-stoppingCriterion", "Time"});
        AILSII search = new AILSII(new Instance(parameters), parameters);
        search.setPrint(false);
        search.search();
        Files.writeString(Path.of(given[1]), search.getBestSolution().toString());
    }
}
