# A flow's class is found by its name, and its tables through this method. Registered types, and the
# types of live locals, are also stored or found by name: keep those with rules of your own.
-keepclasseswithmembers class * {
  static dev.segno.direct.DurableActivation[] segno$durable();
}
-keepnames class dev.segno.durable.FailureCodecs$UnregisteredException
-keepclassmembers class dev.segno.durable.FailureCodecs$UnregisteredException { <init>(...); }
-keep class dev.segno.UncheckedException { <init>(...); }
-keepattributes Signature,Record,PermittedSubclasses
