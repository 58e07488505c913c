
    // The matches of all inputs in a row, as beats.
    reg [47:0] answers [0:MATCHES];
    integer answered = 0;

    task add_match(input [15:0] index, input [31:0] ending);
        begin
            answers[answered] = {index, ending};
            answered = answered + 1;
        end
    endtask

    // A packet may begin a round, before which every input has ended. It may open its input, and may close
    // it. The input has had this many bytes with it, and has the matches from first on. Those before due
    // must have come by the packet's end, and only those before possible may have.
    localparam BEGINS_ROUND = 2, OPENS = 1, CLOSES = 0;
    reg [FLOW_BITS - 1:0] flows [0:PACKETS - 1];
    reg [2:0] kinds [0:PACKETS - 1];
    integer starts [0:PACKETS - 1], totals [0:PACKETS - 1];
    integer firsts [0:PACKETS - 1], dues [0:PACKETS - 1], possibles [0:PACKETS - 1];
    integer listed = 0;

    task add_packet(input [FLOW_BITS - 1:0] flow, input [2:0] kind, input integer bytes, first, due, possible);
        begin
            flows[listed] = flow;
            kinds[listed] = kind;
            starts[listed] = added;
            totals[listed] = bytes;
            firsts[listed] = first;
            dues[listed] = due;
            possibles[listed] = possible;
            listed = listed + 1;
        end
    endtask

    reg [8 * LANES - 1:0] s_data = 0;
    reg [LANES - 1:0] s_keep = 0;
    reg [FLOW_BITS - 1:0] s_id = 0;
    reg s_valid = 1'b0, s_last = 1'b0, s_user = 1'b0, m_ready = 1'b0;
    wire [47:0] m_data;
    wire [FLOW_BITS - 1:0] m_id;
    wire s_ready, m_valid, m_last;

    CORE core (
        .clk(clk), .rst(rst), FLOW_PORTS
        .s_axis_tdata(s_data), .s_axis_tkeep(s_keep), .s_axis_tvalid(s_valid),
        .s_axis_tready(s_ready), .s_axis_tlast(s_last),
        .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tlast(m_last)
    );

    // The next beat in, the packets that have gone in and come out, and the packet at which to stop. After
    // the last packet comes the first again.
    integer beat, sent, received, stop;
    // The next match of each flow.
    integer cursors [0:(1 << FLOW_BITS) - 1];
    // How many times in eight each side is willing. A sink at 0 waits for valid, and one below takes nothing.
    integer source, sink;
    // Since the reset: the matches, and the clocks in which the core refused a beat, idle clocks apart.
    integer matched, refused;
    integer clocks = 0, idle, round, next, noise;
    reg taken, stalled, listing;
    reg [FLOW_BITS + 50:0] outputs, held;

    // One clock of reset, whatever is in the core. Then the input goes on from this packet.
    task restart(input integer packet);
        begin
            rst = 1'b1;
            s_valid = 1'b0;
            #1 clk = 1'b1;
            #1 clk = 1'b0;
            rst = 1'b0;
            beat = starts[packet];
            sent = packet;
            received = packet;
            stop = packet;
            {idle, taken, stalled, listing, matched, refused} = 0;
            repeat (CLEARING + 1) begin
                if (s_ready !== 1'b0) fail("ready too soon after a reset", beat);
                if (m_valid !== 1'b0) fail("valid after a reset", beat);
                #1 clk = 1'b1;
                #1 clk = 1'b0;
            end
        end
    endtask

    task receive(input integer packet);
        begin
            if (received > sent || received == sent && m_last) fail("a beat too many", beat);
            if (CLEARING > 0 && m_id !== flows[packet]) fail("wrong tid", starts[packet]);
            if (!listing && kinds[packet][OPENS]) cursors[flows[packet]] = firsts[packet];
            listing = m_last !== 1'b1;
            if (!listing) begin
                if (cursors[flows[packet]] < dues[packet]) fail("wrong matches: one is missing", starts[packet]);
                if (m_data !== {16'hffff, totals[packet]}) fail("wrong end of a packet", starts[packet]);
                received = received + 1;
            end else if (cursors[flows[packet]] >= possibles[packet]) begin
                fail("wrong matches: one too many", starts[packet]);
            end else if ({m_last, m_data} !== {1'b0, answers[cursors[flows[packet]]]}) begin
                $display("it gave %h, and should give %h", m_data, answers[cursors[flows[packet]]]);
                fail("wrong matches", starts[packet]);
            end else begin
                cursors[flows[packet]] = cursors[flows[packet]] + 1;
                matched = matched + 1;
            end
        end
    endtask

    task cycle;
        begin
            outputs = {s_ready, m_valid, m_last, m_id, m_data};
            if (!s_ready && !(IDLE > 0 && taken && s_last)) refused = refused + 1;
            if (taken || !s_valid) begin
                noise = $random(seed) >> 8;
                s_valid = sent < stop && chance(source);
                s_data = s_valid ? padded(beat, lengths[beat]) : padded(0, 0);
                s_keep = s_valid ? ~({LANES{1'b1}} << lengths[beat]) : s_data[LANES - 1:0];
                s_last = s_valid ? lasts[beat] : chance(4);
                s_user = s_valid && s_last ? kinds[sent % PACKETS][CLOSES] : chance(4);
                s_id = s_valid ? flows[sent % PACKETS] : noise[FLOW_BITS - 1:0];
            end
            m_ready = sink == 0 ? m_valid : chance(sink);
            #1 if (outputs !== {s_ready, m_valid, m_last, m_id, m_data}) fail("an output is not registered", beat);
            if (^{s_ready, m_valid} === 1'bx) fail("the handshake is unknown", beat);
            if (stalled && outputs[FLOW_BITS + 49:0] !== held[FLOW_BITS + 49:0]) fail("a beat changed before ready", beat);
            if (m_valid && m_ready) receive(received % PACKETS);
            taken = s_valid && s_ready;
            stalled = m_valid && !m_ready;
            held = outputs;
            idle = taken || m_valid && m_ready ? 0 : idle + 1;
            if (idle > 1000 + 2 * LATENCY) fail("the core hangs", beat);
            if (taken && s_last) sent = sent + 1;
            if (taken) beat = (beat + 1) % BEATS;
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

    // The first packet of the round after the one that has this packet.
    function integer following(input integer packet);
        integer later;
        begin
            later = packet + 1;
            while (later < PACKETS && !kinds[later][BEGINS_ROUND]) later = later + 1;
            following = later;
        end
    endfunction

    initial begin
        // At full rate. Only a match may cost the input a clock, and the queues take up the first ones.
        #1 restart(0);
        stop = PACKETS;
        source = 8;
        sink = 8;
        while (received == 0) cycle;
        if (clocks != 1 + LATENCY) fail("the wrong latency", beat);
        while (received < PACKETS) begin
            cycle;
            if (refused > (matched < 64 ? 0 : matched)) fail("a bubble", beat);
        end

        // A reset comes in the middle of a round, most often of a packet too. Nothing may be left of it.
        next = 0;
        for (round = 0; round < (CLEARING > 256 ? 2 : 12) && next < PACKETS; round = round + 1) begin
            restart(next);
            stop = following(next);
            repeat (1 + ($random(seed) >> 8) % (stop - next + 2 * LATENCY)) stalling_cycle;
            while (sent < stop && beat == starts[sent]) stalling_cycle;
            restart(next);
            next = following(next);
            stop = next;
            while (received < stop) stalling_cycle;
        end

        // The sink takes nothing until the core is full. Then there are stalls on both sides.
        restart(0);
        source = 8;
        sink = -1;
        while (idle < 2 * LATENCY) begin
            if (sent == stop) stop = stop + PACKETS;
            if (sent > 10000) fail("the core never stalls", beat);
            cycle;
        end
        while (received < stop) stalling_cycle;
        sink = 8;
        repeat (LATENCY + 8) cycle;
        $display("PASS: %0d beats", BEATS);
        $finish;
    end
