package trial;

class Pages {
  static Page first() {
    return new Page();
  }

  static int number(Page page) {
    return 1;
  }
}
