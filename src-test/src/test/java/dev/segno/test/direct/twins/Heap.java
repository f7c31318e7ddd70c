package dev.segno.test.direct.twins;

/** Fields and arrays of each {@link Type}, which random methods read and write. */
public final class Heap {
  public static int staticInteger;
  public static long staticLong;
  public static double staticDouble;
  public static float staticFloat;
  public static byte staticByte;
  public static short staticShort;
  public static char staticCharacter;
  public static boolean staticBoolean;
  public static String staticString;
  public static Object staticObject;

  public int ownInteger;
  public long ownLong;
  public double ownDouble;
  public float ownFloat;
  public byte ownByte;
  public short ownShort;
  public char ownCharacter;
  public boolean ownBoolean;
  public String ownString;
  public Object ownObject;

  public int[] arrayInteger = R.own(new int[2]);
  public long[] arrayLong = R.own(new long[2]);
  public double[] arrayDouble = R.own(new double[2]);
  public float[] arrayFloat = R.own(new float[2]);
  public byte[] arrayByte = R.own(new byte[2]);
  public short[] arrayShort = R.own(new short[2]);
  public char[] arrayCharacter = R.own(new char[2]);
  public boolean[] arrayBoolean = R.own(new boolean[2]);
  public String[] arrayString = R.own(new String[2]);
  public Object[] arrayObject = R.own(new Object[2]);
}
