# Rules for ProGuard and R8. Woven classes use no reflection, so they need no rule.

# A VarHandle finds a field of its own class by name. Its methods take any signature, which
# ProGuard does not know: it warns of them, and renames no class in their descriptors.
-keepclasseswithmembers,includedescriptorclasses class dev.segno.** {
    static java.lang.invoke.VarHandle *;
    <fields>;
}
-dontwarn java.lang.invoke.VarHandle

# These annotations are for the compiler alone, and are not on the class path of a program.
-dontwarn org.jspecify.annotations.**
-dontwarn com.google.errorprone.annotations.**
