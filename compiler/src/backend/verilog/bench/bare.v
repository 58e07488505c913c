
    reg en = 1'b0;
    reg [8 * LANES - 1:0] data = 0;
    wire [BITS - 1:0] match;
    integer beat;

    CORE core (.clk(clk), .rst(rst), .en(en), .data(data), .match(match));

    task tick;
        begin
            #1 clk = 1'b1;
            #1 clk = 1'b0;
        end
    endtask

    initial begin
        tick;
        for (beat = 0; beat < BEATS; beat = beat + 1) begin
            rst = 1'b0;
            while (chance(2)) begin
                en = 1'b0;
                data = padded(0, 0);
                #1 if (match !== 0) fail("a match while en is low", beat);
                tick;
            end
            en = 1'b1;
            data = padded(beat, lengths[beat]);
            #1 compare(match & ~({BITS{1'b1}} << lengths[beat] * OUTPUTS), beat);
            tick;
            if (lasts[beat]) begin
                rst = 1'b1;
                en = chance(4);
                tick;
            end
        end
        $display("PASS: %0d beats", BEATS);
        $finish;
    end
