package dev.segno.core;

/**
 * What a woven call may give in place of a value: a node that the machine has to evaluate, or the
 * frames of calls that are leaving the JVM stack. With one superclass, one test finds both. Only a
 * node can also be a user's value, since no frame is ever handed out.
 */
public abstract sealed class Pending permits Node, Frame {
  Pending() {}
}
