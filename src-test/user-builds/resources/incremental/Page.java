package trial;

class Page {}
