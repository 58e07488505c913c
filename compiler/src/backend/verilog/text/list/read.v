
        // The picked group's bits are read, chosen and summed up in a mask: a job for the next level.
        BLOCK_RAM
        reg [BITS - 1:0] rows [0:DEPTH - 1];
        reg [BITS - 1:0] row_read;
        reg [GROUPS * WIDTH - 1:0] row;
        reg [NEXT_GROUPS * NEXT_WIDTH - 1:0] chosen;
        reg [WIDTH - 1:0] group;
        reg [NEXT_GROUPS - 1:0] mask;
        reg [3:0] valids, endings;
        reg [TAG_BITS + DIGIT_BITS - 1:0] read_tag, row_tag, chosen_tag, group_tag;
        integer part;
        always @(posedge clk) begin
            rows[tail] <= this_bits;
            row_read <= rows[done];
            row <= 0;
            row[BITS - 1:0] <= row_read;
            chosen <= 0;
            for (part = 0; part < GROUPS; part = part + 1)
                if (row_tag[DIGIT_BITS - 1:0] == part[DIGIT_BITS - 1:0]) chosen[WIDTH - 1:0] <= row[part * WIDTH +: WIDTH];
            group <= chosen[WIDTH - 1:0];
            for (part = 0; part < NEXT_GROUPS; part = part + 1)
                mask[part] <= ~endings[2] & |chosen[part * NEXT_WIDTH +: NEXT_WIDTH];
            valids <= rst ? 4'b0 : {valids[2:0], picked_valid & following_room};
            endings <= {endings[2:0], picked_ends};
            {read_tag, row_tag, chosen_tag, group_tag} <= {picked_tag, read_tag, row_tag, chosen_tag};
        end
        assign {following_valid, following_mask} = {valids[3], endings[3], mask};
        assign {following_tag, following_bits} = {group_tag, group};
