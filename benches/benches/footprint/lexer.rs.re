// A lexer with storable state, and no bounds check. RULES stands for the rules.
struct Lexer {
    token: *const u8,
    cursor: *const u8,
    marker: *const u8,
    limit: *const u8,
    state: isize,
}

static mut LEXER: Lexer = Lexer { token: NULL, cursor: NULL, marker: NULL, limit: NULL, state: -1 };
const NULL: *const u8 = core::ptr::null();

#[inline(always)]
unsafe fn lex(lexer: &mut Lexer) {
    let mut cursor = lexer.cursor;
    let mut yych: u8 = 0;
    'token: loop { unsafe {
        /*!re2c
        re2c:define:YYCTYPE = u8;
        re2c:define:YYPEEK = "*cursor";
        re2c:define:YYSKIP = "cursor = cursor.add(1);";
        re2c:define:YYBACKUP = "lexer.marker = cursor;";
        re2c:define:YYRESTORE = "cursor = lexer.marker;";
        re2c:define:YYLESSTHAN = "lexer.limit <= cursor";
        re2c:define:YYGETSTATE = "lexer.state";
        re2c:define:YYSETSTATE = "lexer.state = @@;";
        re2c:define:YYFILL = "lexer.cursor = cursor; return;";
        re2c:eof = 0;

        RULES
        * { lexer.token = cursor; continue 'token; }
        $ { return; }
        */
    } }
}

/// It must hold the longest reply, and a zero.
static mut BUFFER: [u8; 32] = [0; 32];

#[inline(never)]
unsafe fn on_byte(byte: u8) {
    unsafe {
        let (lexer, buffer) = (&mut LEXER, (&raw mut BUFFER).cast::<u8>());
        if lexer.limit.is_null() {
            (lexer.token, lexer.cursor, lexer.marker, lexer.limit) = (buffer, buffer, buffer, buffer);
        }
        if lexer.limit == buffer.add(31) {
            let used = lexer.token.offset_from_unsigned(buffer);
            for at in 0..31 - used {
                buffer.add(at).write_volatile(*buffer.add(at + used));
            }
            for place in [&mut lexer.token, &mut lexer.cursor, &mut lexer.marker, &mut lexer.limit] {
                *place = place.wrapping_sub(used);
            }
        }
        (*lexer.limit.cast_mut(), *lexer.limit.cast_mut().add(1)) = (byte, 0);
        lexer.limit = lexer.limit.add(1);
        lex(lexer);
    }
}

/// The input is read in place, and has a zero after it.
#[inline(never)]
unsafe fn on_input(input: *const u8, len: usize) {
    unsafe {
        (LEXER.cursor, LEXER.limit) = (input, input.add(len));
        lex(&mut LEXER);
    }
}
