
    // The framer, in four steps from a to d. With several lanes, a packet's end becomes an empty beat of
    // its own, in the idle clock after it. After a reset, each flow gets a beat that only closes it.
    localparam SPLITS = LANES > 1;
    localparam [COUNT_BITS - 1:0] WHOLE = LANES;
    reg clearing, ending, ending_input;
    reg [FLOW_BITS - 1:0] cleared, a_flow;
    reg a_valid, a_clears, a_last, a_closes;
    reg [8 * LANES - 1:0] a_data;
    reg [LANES - 1:0] a_keep;
    wire ends_next = SPLITS & taken & s_axis_tlast;
    always @(posedge clk) begin
        ready <= ~rst & level0_room & ~clearing & ~ends_next;
        clearing <= rst | (clearing & ~&cleared);
        cleared <= rst ? {FLOW_BITS{1'b0}} : cleared + 1'b1;
        ending <= ~rst & ends_next;
        ending_input <= s_axis_tuser;
        a_valid <= ~rst & (taken | ending);
        a_clears <= clearing;
        a_last <= SPLITS ? ending : s_axis_tlast;
        a_closes <= clearing | (SPLITS ? ending & ending_input : s_axis_tlast & s_axis_tuser);
        a_flow <= clearing ? cleared : ending ? a_flow : s_axis_tid;
        a_data <= s_axis_tdata;
        a_keep <= ending ? {LANES{1'b0}} : s_axis_tkeep;
    end

    function [COUNT_BITS - 1:0] count_of(input [LANES - 1:0] kept_lanes);
        integer kept_lane;
        begin
            count_of = 0;
            for (kept_lane = 1; kept_lane <= LANES; kept_lane = kept_lane + 1)
                if (kept_lanes[kept_lane - 1]) count_of = kept_lane[COUNT_BITS - 1:0];
        end
    endfunction

    // A flow's record says whether it has had a whole beat, how many bytes it has had since, and how many
    // of those have already gone through the circuit.
    reg b_valid, b_writes, b_last, b_closes;
    reg [FLOW_BITS - 1:0] b_flow;
    reg [8 * LANES - 1:0] b_data;
    reg [COUNT_BITS - 1:0] b_count, b_lacking;
    always @(posedge clk) begin
        b_valid <= ~rst & a_valid;
        b_writes <= a_valid | a_clears;
        {b_last, b_closes, b_flow, b_data} <= {a_last, a_closes, a_flow, a_data};
        b_count <= count_of(a_keep);
        b_lacking <= WHOLE - count_of(a_keep);
    end
RECORD_MEMORY
    wire b_begun;
    wire [COUNT_BITS - 1:0] b_held, b_seen;
    assign {b_begun, b_held, b_seen} = record;
    wire b_whole = b_held >= b_lacking;
    wire [COUNT_BITS - 1:0] b_left = b_whole ? b_held - b_lacking : b_held + b_count;
    assign record_next = b_closes ? {2 * COUNT_BITS + 1{1'b0}}
        : {b_begun | b_whole, b_left, b_whole ? {COUNT_BITS{1'b0}} : b_last ? b_held : b_seen};

    // The new bytes turn to the lanes after those that are held. What turns past the last lane is left over.
    reg c_valid, c_last, c_closes, c_whole, c_begun;
    reg [FLOW_BITS - 1:0] c_flow;
    reg [8 * LANES - 1:0] c_data;
    reg [COUNT_BITS - 1:0] c_held, c_seen;
    always @(posedge clk) begin
        c_valid <= ~rst & b_valid;
        {c_last, c_closes, c_whole, c_begun} <= {b_last, b_closes, b_whole, b_begun};
        {c_flow, c_data, c_held, c_seen} <= {b_flow, b_data, b_held, b_seen};
    end

    function [8 * LANES - 1:0] turned(input [8 * LANES - 1:0] turned_bytes, input [COUNT_BITS - 1:0] turns);
        integer turn_bit;
        begin
            turned = turned_bytes;
            for (turn_bit = 0; 1 << turn_bit < LANES; turn_bit = turn_bit + 1)
                if (turns[turn_bit]) turned = turned << (8 << turn_bit) | turned >> 8 * LANES - (8 << turn_bit);
        end
    endfunction

    // Only a whole beat goes on, or one that ends a packet.
    reg d_valid, d_last, d_closes, d_whole, d_begun;
    reg [FLOW_BITS - 1:0] d_flow;
    reg [8 * LANES - 1:0] d_data;
    reg [LANES - 1:0] d_held, d_unseen;
    always @(posedge clk) begin
        d_valid <= ~rst & c_valid;
        {d_last, d_closes, d_whole, d_begun, d_flow} <= {c_last, c_closes, c_whole, c_begun, c_flow};
        d_data <= turned(c_data, c_held);
        d_held <= SPLITS ? ~({LANES{1'b1}} << c_held) : {LANES{1'b0}};
        d_unseen <= {LANES{1'b1}} << c_seen;
    end
LEFTOVER_MEMORY
    wire [8 * LANES - 1:0] framed_tdata;
    genvar framed_lane;
    generate for (framed_lane = 0; framed_lane < LANES; framed_lane = framed_lane + 1) begin : joined
        assign framed_tdata[8 * framed_lane +: 8] =
            d_held[framed_lane] ? leftover[8 * framed_lane +: 8] : d_data[8 * framed_lane +: 8];
    end endgenerate
    assign leftover_next = d_whole ? d_data : framed_tdata;
    wire [LANES - 1:0] framed_tkeep = d_held | {LANES{d_whole}};
    wire [LANES - 1:0] framed_fresh = framed_tkeep & d_unseen;
    wire [FLOW_BITS - 1:0] framed_tid = d_flow;
    wire framed_tvalid = d_valid & (d_whole | d_last), framed_whole = d_valid & d_whole;
    wire framed_tlast = d_last, framed_closes = d_closes, framed_first = ~d_begun;
