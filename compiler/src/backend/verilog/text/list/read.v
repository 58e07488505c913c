
        // The picked group's bits are read, chosen and summed up in a mask: a job for the next level.
        reg [GROUPS * WIDTH - 1:0] row;
        reg [GROUPS - 1:0] choice;
        reg [NEXT_GROUPS * NEXT_WIDTH - 1:0] chosen;
        reg [NEXT_GROUPS - 1:0] mask;
        reg [3:0] valids, endings;
        reg [TAG_BITS + DIGIT_BITS - 1:0] read_tag, row_tag, chosen_tag, mask_tag;
        genvar part;
        for (part = 0; part < GROUPS; part = part + 1) begin : divided
            always @(posedge clk) choice[part] <= ~endings[0] & read_tag[DIGIT_BITS - 1:0] == part;
        end
        for (part = 0; part < NEXT_GROUPS; part = part + 1) begin : summed
            always @(posedge clk) mask[part] <= |chosen[part * NEXT_WIDTH +: NEXT_WIDTH];
        end

        function [WIDTH - 1:0] group_of(input [GROUPS * WIDTH - 1:0] groups, input [GROUPS - 1:0] one_hot);
            integer place;
            begin
                group_of = 0;
                for (place = 0; place < GROUPS; place = place + 1)
                    group_of = group_of | {WIDTH{one_hot[place]}} & groups[place * WIDTH +: WIDTH];
            end
        endfunction

        always @(posedge clk) begin
            row <= 0;
            row[BITS - 1:0] <= this_read;
            chosen <= 0;
            chosen[WIDTH - 1:0] <= group_of(row, choice);
            valids <= rst ? 4'b0 : {valids[2:0], picked_valid & following_room};
            endings <= {endings[2:0], picked_ends};
            {read_tag, row_tag, chosen_tag, mask_tag} <= {picked_tag, read_tag, row_tag, chosen_tag};
        end
        assign this_wanted = picked_row;
        assign {following_valid, following_mask, following_tag} = {valids[3], endings[3], mask, mask_tag};
