# Rules for ProGuard and R8. Woven classes use no reflection, so they need no rule.

# A VarHandle finds a field of its own class by name.
-if class dev.segno.** {
    static java.lang.invoke.VarHandle *;
}
-keepclassmembers class dev.segno.<1> {
    <fields>;
}

# These annotations are for the compiler alone, and are not on the class path of a program.
-dontwarn org.jspecify.annotations.**
-dontwarn com.google.errorprone.annotations.**
