// A lexer with storable state. RULES stands for the rules.
extern void report(unsigned reply, unsigned first, unsigned second);

static struct {
    const unsigned char *token, *cursor, *marker, *limit;
    /*!stags:re2c format = "const unsigned char *@@;"; */
    int state;
} lexer = { .state = -1 };

__attribute__((unused)) static unsigned number(const unsigned char *at, const unsigned char *end, unsigned most) {
    unsigned value = 0;
    while (at < end && value <= most) value = 10 * value + *at++ - '0';
    return value;
}

#define NUMBERS(reply, first, second, most) do { \
        unsigned x = first, y = second; \
        if (x <= most && y <= most) report(reply, x, y); \
    } while (0)

static inline void lex(void) {
    const unsigned char *cursor = lexer.cursor, *a, *b, *c, *d;
    unsigned yych;
    /*!getstate:re2c*/
    for (;;) {
        lexer.token = cursor;
        /*!re2c
        re2c:api:style = free-form;
        re2c:define:YYCTYPE = "unsigned char";
        re2c:define:YYCURSOR = cursor;
        re2c:define:YYMARKER = lexer.marker;
        re2c:define:YYLIMIT = lexer.limit;
        re2c:define:YYGETSTATE = lexer.state;
        re2c:define:YYSETSTATE = "lexer.state = @@;";
        re2c:define:YYFILL = "lexer.cursor = cursor; return;";
        re2c:tags:expression = "lexer.@@";
        re2c:eof = 0;

        RULES
        * { continue; }
        $ { return; }
        */
    }
}

#ifdef BY_BYTE
// It must hold the longest reply, and a zero.
static unsigned char buffer[32];

void on_byte(unsigned char byte) {
    if (!lexer.limit) lexer.token = lexer.cursor = lexer.marker = lexer.limit = buffer;
    if (lexer.limit == buffer + sizeof buffer - 1) {
        unsigned used = lexer.token - buffer;
        for (unsigned char *to = buffer; to + used < lexer.limit; to++) *to = to[used];
        lexer.token -= used, lexer.cursor -= used, lexer.marker -= used, lexer.limit -= used;
        /*!stags:re2c format = "lexer.@@ -= used;"; */
    }
    unsigned char *end = (unsigned char *)lexer.limit++;
    end[0] = byte, end[1] = 0;
    lex();
}
#else
// The input is read in place, and has a zero after it.
void on_input(const unsigned char *input, unsigned len) {
    lexer.cursor = input, lexer.limit = input + len;
    lex();
}
#endif
