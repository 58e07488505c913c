
        // The picked group's bits are read, chosen and summed up in a mask: a job for the next level.
        reg [GROUPS * WIDTH - 1:0] row;
        reg [NEXT_GROUPS * NEXT_WIDTH - 1:0] chosen;
        reg [NEXT_GROUPS - 1:0] mask;
        reg [3:0] valids, endings;
        reg [TAG_BITS + DIGIT_BITS - 1:0] read_tag, row_tag, chosen_tag, mask_tag;
        wire [WIDTH - 1:0] parts [0:GROUPS - 1];
        genvar part;
        for (part = 0; part < GROUPS; part = part + 1) begin : divided
            assign parts[part] = row[part * WIDTH +: WIDTH];
        end
        for (part = 0; part < NEXT_GROUPS; part = part + 1) begin : summed
            always @(posedge clk) mask[part] <= ~endings[2] & |chosen[part * NEXT_WIDTH +: NEXT_WIDTH];
        end
        always @(posedge clk) begin
            row <= 0;
            row[BITS - 1:0] <= this_read;
            chosen <= 0;
            chosen[WIDTH - 1:0] <= parts[row_tag[DIGIT_BITS - 1:0]];
            valids <= rst ? 4'b0 : {valids[2:0], picked_valid & following_room};
            endings <= {endings[2:0], picked_ends};
            {read_tag, row_tag, chosen_tag, mask_tag} <= {picked_tag, read_tag, row_tag, chosen_tag};
        end
        assign this_wanted = picked_row;
        assign {following_valid, following_mask, following_tag} = {valids[3], endings[3], mask, mask_tag};
