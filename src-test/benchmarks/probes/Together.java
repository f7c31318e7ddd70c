import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.LongUnaryOperator;

/**
 * Runs several workloads in one JVM. Each line of standard input holds the arguments of {@link
 * Harness} for one of them.
 *
 * <p>With the argument {@code check} it tries the small inputs. With {@code mixed} it warms them
 * all, so that the machine's call sites see many lambdas, and then times those named after it.
 */
public final class Together {
  private static final int SMALL_ROUNDS = 20;

  private Together() {}

  private record Job(String[] words, LongUnaryOperator workload) {
    String name() {
      return words[2];
    }

    void runBench() {
      run(words[3], words[4]);
    }

    void runSmall() {
      run(words[5], words[6]);
    }

    private void run(String input, String output) {
      Harness.checkedRun(
          words[1] + " " + name(), workload, Long.parseLong(input), Long.parseLong(output));
    }
  }

  public static void main(String[] args) throws ReflectiveOperationException {
    List<Job> jobs =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
            .lines()
            .map(Together::job)
            .toList();
    if (args[0].equals("check")) {
      for (Job job : jobs) {
        job.runSmall();
        System.out.println(
            String.join("\t", job.words[1], job.name(), job.words[5], job.words[6], "ok"));
      }
      return;
    }
    // Small inputs first, so that no workload has the compiler's profiles to itself.
    for (int round = 0; round < SMALL_ROUNDS; round++) {
      jobs.forEach(Job::runSmall);
    }
    jobs.forEach(Job::runBench);
    for (Job job : jobs) {
      if (List.of(args).contains(job.name())) {
        Harness.measure(job.words);
      }
    }
  }

  private static Job job(String line) {
    String[] words = line.split(" ");
    try {
      Harness.Peer peer = (Harness.Peer) Class.forName(words[0]).getConstructor().newInstance();
      return new Job(words, peer.workload(words[2]));
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("cannot make the peer " + words[0], e);
    }
  }
}
