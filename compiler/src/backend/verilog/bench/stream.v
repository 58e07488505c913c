
    localparam WIDTH = (BITS + 7) / 8 * 8;
    reg [8 * LANES - 1:0] s_data = 0;
    reg [LANES - 1:0] s_keep = 0;
    reg s_valid = 1'b0, s_last = 1'b0, m_ready = 1'b0;
    wire [WIDTH - 1:0] m_data;
    wire s_ready, m_valid, m_last;

    CORE core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(s_data), .s_axis_tkeep(s_keep), .s_axis_tvalid(s_valid),
        .s_axis_tready(s_ready), .s_axis_tlast(s_last),
        .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tlast(m_last)
    );

    // The next beat in and out, the beat at which to stop, and one whose tlast to leave out.
    integer sent, received, stop, unended;
    // How many times in eight each side is willing. A sink at 0 waits for valid.
    integer source, sink;
    integer clocks = 0, idle, round, next;
    reg taken, stalled;
    reg [WIDTH + 2:0] outputs;

    // One clock of reset, whatever is in the pipeline. Then the input goes on from this beat.
    task restart(input integer beat);
        begin
            rst = 1'b1;
            s_valid = 1'b0;
            #1 clk = 1'b1;
            #1 clk = 1'b0;
            rst = 1'b0;
            if (m_valid !== 1'b0) fail("valid after a reset", beat);
            if (s_ready !== 1'b0) fail("ready in the clock after a reset", beat);
            sent = beat;
            received = beat;
            stop = BEATS;
            unended = -1;
            {idle, taken, stalled} = 0;
        end
    endtask

    task cycle;
        begin
            outputs = {s_ready, m_valid, m_last, m_data};
            if (taken || !s_valid) begin
                s_valid = sent < stop && chance(source);
                s_data = s_valid ? padded(sent, lengths[sent]) : padded(0, 0);
                s_keep = s_valid ? ~({LANES{1'b1}} << lengths[sent]) : s_data[LANES - 1:0];
                s_last = s_valid ? lasts[sent] && sent != unended : chance(4);
            end
            m_ready = sink == 0 ? m_valid : chance(sink);
            #1 if (outputs !== {s_ready, m_valid, m_last, m_data}) fail("an output is not registered", received);
            if (^{s_ready, m_valid} === 1'bx) fail("the handshake is unknown", received);
            if (stalled && !m_valid) fail("valid fell before ready", received);
            if (m_valid) begin
                if (received >= sent) fail("a beat too many", received);
                compare(m_data[BITS - 1:0], received);
                if (m_data >> BITS !== 0) fail("the padding is not zero", received);
                if (m_last !== (lasts[received] && received != unended)) fail("wrong tlast", received);
            end
            taken = s_valid && s_ready;
            stalled = m_valid && !m_ready;
            idle = taken || m_valid && m_ready ? 0 : idle + 1;
            if (idle > 1000) fail("the core hangs", received);
            if (taken) sent = sent + 1;
            if (m_valid && m_ready) received = received + 1;
            clocks = clocks + 1;
            #1 clk = 1'b1;
            #1 clk = 1'b0;
        end
    endtask

    task stalling_cycle;
        begin
            if (clocks % 32 == 0) begin
                source = chance(4) ? 8 : chance(4) ? 6 : 3;
                sink = chance(2) ? 0 : chance(3) ? 8 : chance(4) ? 6 : 3;
            end
            cycle;
        end
    endtask

    // The first beat of the packet after the one that has this beat.
    function integer following(input integer beat);
        begin
            following = beat + 1;
            while (following < BEATS && !lasts[following - 1]) following = following + 1;
        end
    endfunction

    initial begin
        // At full rate. The core becomes ready one clock after a reset.
        restart(0);
        source = 8;
        sink = 8;
        while (received < BEATS) cycle;
        if (clocks != 1 + BEATS + LATENCY) fail("a bubble, or the wrong latency", received);

        // A reset takes the place of one packet's end, and the next must not go on from there.
        next = 0;
        for (round = 0; round < 32 && next < BEATS; round = round + 1) begin
            restart(next);
            next = following(next);
            unended = next - 1;
            stop = lengths[next - 1] == LANES ? next : next - 1;
            while (sent < stop) stalling_cycle;
            repeat (($random(seed) >> 8) % (2 * LATENCY)) stalling_cycle;
            restart(next);
            stop = next < BEATS ? following(next) : BEATS;
            while (received < stop) stalling_cycle;
            next = stop;
        end

        // With stalls on both sides.
        restart(0);
        while (received < BEATS) stalling_cycle;
        repeat (LATENCY + 8) cycle;
        $display("PASS: %0d beats", BEATS);
        $finish;
    end
