package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.generator.Engine;
import java.util.ArrayDeque;
import java.util.Queue;

/** Engines share one thread between jobs that never yield, one of which never ends. */
public final class TimeSlices {
  private static final int FUEL_PER_SLICE = 1000;
  private static final int MAX_SLICES = 500;

  private record Job(String name, Engine<Long> engine, int slices) {}

  private TimeSlices() {}

  private static Expr<Long> sumDown(long from, long step, long sum) {
    return from == 0 ? Expr.of(sum) : Expr.defer(() -> sumDown(from - step, step, sum + from));
  }

  private static Job job(String name, Expr<Long> work) {
    Expr<Void> cleanup = Expr.exec(() -> System.out.println(name + ": cleaned up"));
    return new Job(name, Engine.of(work.ensuring(cleanup)), 0);
  }

  public static void main(String[] args) {
    Queue<Job> jobs = new ArrayDeque<>();
    jobs.add(job("endless", sumDown(1, 0, 0)));
    jobs.add(job("long", sumDown(50_000, 1, 0)));
    jobs.add(job("short", sumDown(5_000, 1, 0)));
    while (!jobs.isEmpty()) {
      Job job = jobs.remove();
      if (job.slices() == MAX_SLICES) {
        job.engine().discard();
        System.out.println(job.name() + ": given up after " + MAX_SLICES + " slices");
        continue;
      }
      Engine.Outcome<Long> outcome = job.engine().run(FUEL_PER_SLICE);
      if (outcome instanceof Engine.Paused<Long> paused) {
        jobs.add(new Job(job.name(), paused.rest(), job.slices() + 1));
      } else if (outcome instanceof Engine.Finished<Long> finished) {
        System.out.println(job.name() + ": " + finished.value());
      }
    }
  }
}
