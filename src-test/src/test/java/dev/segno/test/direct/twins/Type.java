package dev.segno.test.direct.twins;

/** The types of the variables and expressions in a random method. */
enum Type {
  INT("int", "Integer"),
  LONG("long", "Long"),
  DOUBLE("double", "Double"),
  FLOAT("float", "Float"),
  BYTE("byte", "Byte"),
  SHORT("short", "Short"),
  CHAR("char", "Character"),
  BOOL("boolean", "Boolean"),
  STRING("String", "String"),
  OBJECT("Object", "Object");

  final String java;
  final String box;

  Type(String java, String box) {
    this.java = java;
    this.box = box;
  }

  boolean isNumber() {
    return ordinal() <= CHAR.ordinal();
  }
}
