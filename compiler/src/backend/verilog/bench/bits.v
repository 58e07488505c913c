
    localparam BITS = LANES * OUTPUTS;
    reg [BITS - 1:0] answers [0:BEATS - 1];

    task add(input [8 * LANES - 1:0] bytes, input integer length, input last, input [BITS - 1:0] answer);
        begin
            answers[added] = answer;
            add_beat(bytes, length, last);
        end
    endtask

    task compare(input [BITS - 1:0] found, input integer beat);
        if (found !== answers[beat]) begin
            $display("data %h gave %h, and should give %h", datas[beat], found, answers[beat]);
            fail("wrong matches", beat);
        end
    endtask
