package dev.segno.examples.webform;

/** The two kinds of page. All text is escaped here. */
final class Html {
  static final int MAX_ANSWER_LENGTH = 200;

  private Html() {}

  /** A form with no action is sent to the address of its own page. */
  static String question(String text) {
    return page(
        """
        <form method="post">
          <p><label for="answer">%s</label></p>
          <input id="answer" name="answer" maxlength="%d" required autofocus>
          <button>Next</button>
        </form>
        <p>Go back at any time, or open a page in two tabs, and answer differently.</p>"""
            .formatted(escape(text), MAX_ANSWER_LENGTH));
  }

  static String message(String text) {
    return page("<p>" + escape(text) + "</p>\n<p><a href=\"/\">Start again</a></p>");
  }

  private static String page(String body) {
    return """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width">
        <title>Order a drink</title>
        <h1>Order a drink</h1>
        """
        + body;
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
